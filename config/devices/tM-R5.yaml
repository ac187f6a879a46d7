model: tM-R5
summary: 5 relays
include: [tm/module, tm/digital-outputs]

dcon: { identity: { is: tR5 } }

channels:
  DO: { count: 5 }
