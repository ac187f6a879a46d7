# The alarms that a module watches by itself, on its first two analog inputs. Alarm n drives output n.
shared:
  alarm-limit: { first: 2, type: double, as: icpdas-limit, access: configure, dcon: { reply: "!{aa}{value:text}" } }
  alarm-state: { ask: "@{aa}RAO", reply: "!{aa}{high:hex2}{low:hex2}", bit: "{n}" }

channels:
  AI:
    points:
      AlarmMode:
        first: 2
        about: Whether the module compares the input with its limits, and drives DO{n} by the result.
        type: choice
        access: configure
        moves-outputs: true
        dcon:
          ask: "@{aa}RAC{n}"
          reply: "!{aa}{value:hex1}"
          choices: [off, momentary, latched]
          write-by-value: { off: "@{aa}DAC{n}", momentary: "@{aa}EAMC{n}", latched: "@{aa}EALC{n}" }
        modbus:
          coil: 320
          choices: [off]
          otherwise: "AI{n}.AlarmType"
          write-by-value:
            off: { coil: 320, value: 0 }
            momentary: [{ coil: 336, value: 0 }, { coil: 320, value: 1 }]
            latched: [{ coil: 336, value: 1 }, { coil: 320, value: 1 }]
      AlarmType: { first: 2, hidden: true, type: choice, choices: [momentary, latched], modbus: { coil: 336 } }
      AlarmHighLimit:
        use: alarm-limit
        about: The reading above which the module's high alarm is on.
        dcon: { ask: "@{aa}RHC{n}", write: "@{aa}HI{value:text}C{n}" }
        modbus: { holding-register: 224 }
      AlarmLowLimit:
        use: alarm-limit
        about: The reading below which the module's low alarm is on.
        dcon: { ask: "@{aa}RLC{n}", write: "@{aa}LO{value:text}C{n}" }
        modbus: { holding-register: 232 }
      AlarmHigh:
        first: 2
        about: Whether the module's high alarm is on.
        type: boolean
        dcon: { use: alarm-state, field: high }
        modbus: { coil: 304 }
      AlarmLow:
        first: 2
        about: Whether the module's low alarm is on.
        type: boolean
        dcon: { use: alarm-state, field: low }
        modbus: { coil: 288 }
    procedures:
      ClearAlarmHigh:
        first: 2
        about: Clears a latched high alarm.
        access: operate
        dcon: { steps: ["@{aa}CHC{n}"] }
        modbus: { steps: [{ coil: 304, value: 1 }] }
      ClearAlarmLow:
        first: 2
        about: Clears a latched low alarm.
        access: operate
        dcon: { steps: ["@{aa}CLC{n}"] }
        modbus: { steps: [{ coil: 288, value: 1 }] }
  DO:
    points:
      Value: { held-by: [Watchdog.Tripped, "AI{n}.AlarmMode"] }
      SafeValue: { dcon: { held-by: [AI0.AlarmMode, AI1.AlarmMode] } }
      PowerOnValue: { dcon: { held-by: [AI0.AlarmMode, AI1.AlarmMode] } }
