model: tM-AD8
summary: 8 single-ended voltage inputs
include: [tm/module, tm/analog-inputs, tm/one-range]

dcon: { identity: { is: tAD8 } }

channels:
  AI:
    count: 8
    ranges:
      "0..10 V": { code: 0x08 }
      "0..5 V": { code: 0x09 }
      "0..2.5 V": { code: 0x05, counts: 10000 }
      "0..1 V": { code: 0x0A, counts: 10000 }
      "0..500 mV": { code: 0x0B, counts: 10 }
