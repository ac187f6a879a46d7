# A model without outputs puts its inputs first in a reply.
include: tm/digital-inputs

shared:
  state: { reply: ">{inputs:hex2}00" }
  latched-high: { reply: "!{inputs:hex2}0000" }
  latched-low: { reply: "!{inputs:hex2}0000" }
  sampled: { reply: "!{:hex1}{inputs:hex2}0000" }
