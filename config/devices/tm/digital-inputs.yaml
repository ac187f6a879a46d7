include: tm/digital

channels:
  DI:
    kind: digital-input
    points:
      Value:
        about: The input's state.
        type: boolean
        dcon: { use: state, field: inputs }
        modbus: { discrete-input: 32 }
      Count:
        about: The edges counted since the last clear or restart. It wraps from 65535 to 0.
        type: uint16
        max-rate: 100
        dcon: { ask: "#{aa}{n}", reply: "!{aa}{value:dec5}" }
        modbus: { input-register: 0 }
      CountEdge:
        about: Which edge is counted. Over DCON this is one setting for all inputs.
        type: choice
        access: configure
        choices: [falling, rising]
        dcon: { use: configuration, field: flags, bit: 7 }
        modbus: { coil: 192 }
      LatchedHigh:
        about: Whether the input has gone high since ClearLatches.
        type: boolean
        dcon: { use: latched-high, field: inputs }
        modbus: { discrete-input: 64 }
      LatchedLow:
        about: Whether the input has gone low since ClearLatches.
        type: boolean
        dcon: { use: latched-low, field: inputs }
        modbus: { discrete-input: 96 }
      Sampled:
        about: The input's state at the line's last Sample.
        type: boolean
        dcon: { use: sampled, field: inputs }
    procedures:
      ClearCount:
        about: Sets Count to 0.
        access: operate
        dcon: { steps: [{ read: "DI{n}.Count" }, "${aa}C{n}"] }
        modbus: { steps: [{ read: "DI{n}.Count" }, { coil: 512, value: 1 }] }

points:
  Settings.InvertInputs:
    about: Whether the module itself reports an energised input as false.
    type: boolean
    access: configure
    dcon: { use: inversion, bit: 0 }
    modbus: { coil: 264 }
