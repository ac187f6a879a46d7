model: tM-AD5C
summary: 5 differential current inputs
include: [tm/module, tm/analog-inputs, tm/one-range, tm/range-status, tm/current-span]

dcon: { identity: { is: tAD5C } }
modbus: { identity: { is: "07005002" } }

shared:
  channel-argument: { max: 4 }

channels:
  AI:
    count: 5
    ranges:
      "4..20 mA": { code: 0x07, hex: span, sentinels: true }
      "0..20 mA": { code: 0x1A, hex: span, sentinels: true }
      "-20..20 mA": { code: 0x0D }
