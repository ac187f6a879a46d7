# What every model with digital channels has. A model says where its inputs and outputs stand in
# the replies of `state`, `latched-high`, `latched-low` and `sampled`.
dcon:
  sample: "#**"

shared:
  state: { ask: "@{aa}", reply: ">{outputs:hex2}{inputs:hex2}", bit: "{n}" }
  latched-high: { ask: "${aa}L1", reply: "!{outputs:hex2}{inputs:hex2}00", bit: "{n}" }
  latched-low: { ask: "${aa}L0", reply: "!{outputs:hex2}{inputs:hex2}00", bit: "{n}" }
  sampled: { ask: "${aa}4", reply: "!{:hex1}{outputs:hex2}{inputs:hex2}00", bit: "{n}" }
  inversion: { ask: "~{aa}D", reply: "!{aa}{value:hex2}", write: "~{aa}D{value:hex2}" }

procedures:
  ClearLatches:
    about: Clears LatchedHigh and LatchedLow in every channel.
    access: operate
    dcon: { steps: ["${aa}C"] }
    modbus: { steps: [{ coil: 263, value: 1 }] }
