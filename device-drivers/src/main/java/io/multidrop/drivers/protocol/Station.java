package io.multidrop.drivers.protocol;

/**
 * How one module is addressed.
 *
 * @param checksum whether DCON frames carry one; Modbus ignores it
 */
public record Station(Protocol protocol, int address, boolean checksum) {
  public Station {
    if (address < 0 || address > 0xFF) {
      throw new IllegalArgumentException("address " + address + " is outside 0..255");
    }
  }

  public Framing framing() {
    return switch (protocol) {
      case DCON -> new DconFraming(checksum);
      case MODBUS_RTU -> new RtuFraming(address);
      case MODBUS_ASCII -> new AsciiFraming(address);
      case MODBUS_TCP -> new TcpFraming(address);
    };
  }
}
