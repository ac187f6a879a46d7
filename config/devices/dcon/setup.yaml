# The address, speed and checksum of a module that takes %AANNTTCCFF. In INIT mode a module is asked
# as 00 and answers with the address that it has stored, so these replies take any address.
shared:
  stored-configuration:
    ask: "${aa}2"
    reply: "!{address:hex2}{type:hex2}{port:hex2}{flags:hex2}"
    write: { ask: "%{aa}{address:hex2}{type:hex2}{port:hex2}{flags:hex2}", reply: "!{:hex2}" }

setup:
  points:
    Address:
      type: uint16
      access: configure
      dcon: { use: stored-configuration, field: address }
    Baud:
      type: choice
      access: configure
      choices: { 1200: 3, 2400: 4, 4800: 5, 9600: 6, 19200: 7, 38400: 8, 57600: 9, 115200: 10 }
      dcon: { use: stored-configuration, field: port, bits: 0-5 }
    Checksum:
      type: boolean
      access: configure
      dcon: { use: stored-configuration, field: flags, bit: 6 }
