model: tM-PDW8
summary: 8 digital inputs for wet or dry contacts
include: [tm/module, tm/inputs-only]

dcon: { identity: { is: tPDW8 } }

channels:
  DI: { count: 8 }
