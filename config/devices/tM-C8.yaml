model: tM-C8
summary: 8 NPN outputs
include: [tm/module, tm/digital-outputs]

dcon: { identity: { is: tC8 } }
modbus: { identity: { is: "07080000" } }

channels:
  DO: { count: 8 }
