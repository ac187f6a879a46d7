# For models with one type code for all their inputs. Include it after tm/analog-inputs.
channels:
  AI:
    points:
      Range:
        about: The range of all the module's inputs. Writing it in one channel changes every channel.
        dcon:
          ask: "${aa}2"
          reply: "!{aa}{type:hex2}{port:hex2}{flags:hex2}"
          field: type
          write: "%{aa}{aa}{type:hex2}{port:hex2}{flags:hex2}"
        modbus: { holding-register: 486, stride: 0 }
