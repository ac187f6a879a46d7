channels:
  AI:
    points:
      OutOfRange:
        about: Whether the input is over or under its range, as it is with an open wire.
        type: boolean
        modbus: { coil: 128 }
