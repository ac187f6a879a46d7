# What both Trycom models have over their ASCII protocol, which has DCON's framing.
manufacturer: Trycom
include: dcon/setup

dcon:
  # A module can be renamed, so it is known by its firmware.
  identity: { ask: "${aa}F", reply: "!{aa}{value:text}" }
  reset-flag: { ask: "${aa}5", reply: "!{aa}{value:hex1}" }
  feed: "~**"

shared:
  watchdog: { ask: "~{aa}WR", reply: "!{aa}W{state:text1}{time:hex2}" }
  watchdog-state: { use: watchdog, field: state, choices: { true: E, false: D } }

points:
  SoftwareRevision:
    type: text
    dcon: { ask: "${aa}F", reply: "!{aa}{value:text}" }
  Settings.Name:
    about: The name that the module gives.
    type: text
    access: configure
    max: 6
    dcon: { ask: "${aa}M", reply: "!{aa}{value:text}", write: "~{aa}O{value:text}" }
  Watchdog.Timeout:
    about: How long the module waits for a feed before it goes into safe mode. Writing it arms the watchdog.
    type: duration
    access: configure
    min: 100
    max: 25500
    scale: 100
    held-by: Watchdog.Tripped
    dcon: { use: watchdog, field: time, write: "~{aa}WE{time:hex2}" }
  Watchdog.Enabled:
    about: Whether the host watchdog is armed. It reads false in safe mode.
    type: boolean
    access: configure
    held-by: Watchdog.Tripped
    dcon: { use: watchdog-state, write-by-value: { true: "~{aa}WE{time:hex2}", false: "~{aa}WD" } }
  Watchdog.Tripped:
    about: Whether the module is in safe mode, which it shows only by an armed watchdog that reads as disabled.
    type: boolean
    dcon: { use: watchdog-state, as: disarmed }

procedures:
  Watchdog.Reset:
    about: Leaves safe mode and arms the watchdog again. Outputs keep their safe values until they are written.
    access: operate
    dcon: { steps: ["~{aa}WD"] }
  Restart:
    about: Restarts the module.
    restarts: true
    dcon: { steps: ["${aa}RS"] }
