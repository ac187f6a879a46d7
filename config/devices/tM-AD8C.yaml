model: tM-AD8C
summary: 8 single-ended current inputs
include: [tm/module, tm/analog-inputs, tm/one-range, tm/range-status, tm/current-span]

dcon: { identity: { is: tAD8C } }
modbus: { identity: { is: "07008002" } }

shared:
  channel-argument: { max: 7 }

channels:
  AI:
    count: 8
    ranges:
      "4..20 mA": { code: 0x07, hex: span, sentinels: true }
      "0..20 mA": { code: 0x1A, hex: span, sentinels: true }
      "0..20 mA (0D)": { code: 0x0D, span: 0..20 mA, sentinels: true }
