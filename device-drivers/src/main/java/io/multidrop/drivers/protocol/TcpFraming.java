package io.multidrop.drivers.protocol;

import java.nio.ByteBuffer;

/** Modbus TCP: a transaction number, two zero bytes, the length, the unit and the PDU. */
final class TcpFraming implements ModbusFraming {
  private static final int HEADER = 7;

  private final int unit;
  private short transaction;

  TcpFraming(int unit) {
    this.unit = unit;
  }

  @Override
  public byte[] frame(String body) {
    byte[] pdu = Frames.HEX.parseHex(body);
    transaction++;
    return ByteBuffer.allocate(HEADER + pdu.length)
        .putShort(transaction)
        .putShort((short) 0)
        .putShort((short) (pdu.length + 1))
        .put((byte) unit)
        .put(pdu)
        .array();
  }

  @Override
  public Scan scan(Request request, byte[] bytes, int from, int to) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    // Searching for the header passes over the replies to requests that were given up.
    for (int start = from; start + HEADER <= to; start++) {
      int length = buffer.getShort(start + 4);
      if (buffer.getShort(start) == transaction
          && buffer.getShort(start + 2) == 0
          && length >= 3
          && length <= 254
          && (bytes[start + 6] & 0xFF) == unit) {
        int end = start + 6 + length;
        return end > to
            ? new Scan.Begun()
            : new Scan.Frame(Frames.HEX.formatHex(bytes, start + HEADER, end));
      }
    }
    return new Scan.Nothing();
  }

  /** As the gateway puts it on its own line. */
  @Override
  public int wireLength(int bodyLength) {
    return bodyLength / 2 + 3;
  }

  @Override
  public String show(byte[] bytes) {
    return Frames.showHex(bytes);
  }
}
