# How a tM module takes its address, speed and protocol. All but the address need INIT mode.
include: dcon/setup

setup:
  init: Slide the switch on its side to Init
  run: Slide the switch on its side to Run
  points:
    Address: { modbus: { holding-register: 484 } }
    Baud: { modbus: { holding-register: 485, bits: 0-5 } }
    Format:
      type: choice
      access: configure
      choices: [8N1, 8N2, 8E1, 8O1]
      dcon: { use: stored-configuration, field: port, bits: 6-7 }
      modbus: { holding-register: 485, bits: 6-7 }
    Protocol:
      type: choice
      access: configure
      dcon:
        ask: "${aa}P"
        reply: "!{:hex3}{value:hex1}"
        choices: { dcon: 0, modbus-rtu: 1, modbus-ascii: 3 }
        write: { ask: "${aa}P{value:hex1}", reply: "!{:hex2}" }
      modbus:
        coil: 257
        choices: { modbus-ascii: 1 }
        otherwise: UnlessAscii
        write-by-value:
          dcon: [{ coil: 256, value: 0 }, { coil: 257, value: 0 }]
          modbus-rtu: [{ coil: 256, value: 1 }, { coil: 257, value: 0 }]
          modbus-ascii: { coil: 257, value: 1 }
    UnlessAscii: { hidden: true, type: choice, choices: [dcon, modbus-rtu], modbus: { coil: 256 } }
