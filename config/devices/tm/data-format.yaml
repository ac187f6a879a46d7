points:
  Settings.DataFormat:
    about: How analog values travel on the wire. They reach clients in their range's unit whichever it is.
    type: choice
    access: configure
    dcon: { use: configuration, field: flags, bits: 0-1, choices: [engineering, percent, hex] }
    modbus: { coil: 268, choices: [hex, engineering] }
