model: tM-P3R3
summary: 3 digital inputs, 3 relays
include: [tm/module, tm/digital-inputs, tm/digital-outputs]

dcon: { identity: { is: tP3R3 } }

channels:
  DI: { count: 3 }
  DO: { count: 3 }
