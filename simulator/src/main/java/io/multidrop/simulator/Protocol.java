package io.multidrop.simulator;

/** What a module speaks on the wire. Trycom's ASCII protocol counts as DCON. */
public enum Protocol {
  DCON,
  MODBUS_RTU,
  MODBUS_ASCII
}
