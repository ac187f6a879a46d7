model: tM-P4A4
summary: 4 sinking digital inputs, 4 PNP outputs
include: [tm/module, tm/digital-inputs, tm/digital-outputs]

dcon: { identity: { is: tP4A4 } }

channels:
  DI: { count: 4 }
  DO: { count: 4 }
