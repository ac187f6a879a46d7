model: tM-P4C4
summary: 4 sourcing digital inputs, 4 NPN outputs
include: [tm/module, tm/digital-inputs, tm/digital-outputs]

dcon: { identity: { is: tP4C4 } }
modbus: { identity: { is: "07440000" } }

channels:
  DI: { count: 4 }
  DO: { count: 4 }
