model: tM-P8
summary: 8 digital inputs
include: [tm/module, tm/inputs-only]

dcon: { identity: { is: tP8 } }
modbus: { identity: { is: "07800000" } }

channels:
  DI: { count: 8 }
