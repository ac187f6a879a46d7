package io.multidrop.drivers.line;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import org.jspecify.annotations.Nullable;

/** A serial device server or a Modbus TCP gateway. */
final class TcpLine implements Line {
  private static final int CONNECT_MILLIS = 1500;

  private final LineSettings settings;
  private @Nullable Socket socket;

  TcpLine(LineSettings settings) {
    this.settings = settings;
  }

  @Override
  public void open() throws LineException {
    close();
    InetSocketAddress address =
        settings
            .tcpAddress()
            .orElseThrow(
                () ->
                    new LineException(
                        settings.port() + " is not an address. Write tcp://host:port."));
    var opening = new Socket();
    socket = opening;
    try {
      opening.setTcpNoDelay(true);
      // A write that was reported as failed must not be delivered later by retransmission.
      opening.setSoLinger(true, 0);
      opening.connect(
          new InetSocketAddress(address.getHostString(), address.getPort()), CONNECT_MILLIS);
    } catch (IOException e) {
      close();
      String why = e instanceof java.net.UnknownHostException ? "unknown host" : e.getMessage();
      throw new LineException(
          "cannot connect to "
              + settings.port()
              + " ("
              + why
              + "). Check the address, and that the device server is on and has no other client.");
    }
  }

  @Override
  public void write(byte[] bytes) throws LineException {
    try {
      connected().getOutputStream().write(bytes);
    } catch (IOException e) {
      throw dropped();
    }
  }

  @Override
  public int read(byte[] into, int offset, long nanos) throws LineException {
    try {
      InputStream in = connected().getInputStream();
      if (nanos <= 0 && in.available() == 0) {
        return 0;
      }
      connected().setSoTimeout((int) Math.max(1, (nanos + 999_999) / 1_000_000));
      int count = in.read(into, offset, into.length - offset);
      if (count < 0) {
        throw dropped();
      }
      return count;
    } catch (SocketTimeoutException e) {
      return 0;
    } catch (IOException e) {
      throw dropped();
    }
  }

  private Socket connected() throws LineException {
    if (socket == null) {
      throw dropped();
    }
    return socket;
  }

  private LineException dropped() {
    return new LineException(
        "the connection to "
            + settings.port()
            + " was dropped. Check the device server and the network.");
  }

  @Override
  public void close() {
    try {
      if (socket != null) {
        socket.close();
      }
    } catch (IOException e) {
      // The socket is given up either way.
    } finally {
      socket = null;
    }
  }
}
