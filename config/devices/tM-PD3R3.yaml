model: tM-PD3R3
summary: 3 digital inputs for wet or dry contacts, 3 relays
include: [tm/module, tm/digital-inputs, tm/digital-outputs]

dcon: { identity: { is: tPD3R3 } }

channels:
  DI: { count: 3 }
  DO: { count: 3 }
