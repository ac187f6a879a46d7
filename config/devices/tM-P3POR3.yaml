model: tM-P3POR3
summary: 3 digital inputs, 3 PhotoMOS relays
include: [tm/module, tm/digital-inputs, tm/digital-outputs]

dcon: { identity: { is: tP3POR3 } }

channels:
  DI: { count: 3 }
  DO: { count: 3 }
