package io.multidrop.drivers.protocol;

import io.multidrop.drivers.text.Names;
import java.util.HexFormat;

/** What Modbus RTU, ASCII and TCP share: the PDU. */
sealed interface ModbusFraming extends Framing permits RtuFraming, AsciiFraming, TcpFraming {
  int EXCEPTION = 0x80;

  static int function(String body) {
    return HexFormat.fromHexDigits(body, 0, 2);
  }

  @Override
  default Reply judge(Request request, String body) {
    int asked = function(request.body());
    if (body.length() == 4 && function(body) == (asked | EXCEPTION)) {
      String code = body.substring(2);
      // A gateway answers so for a module that it cannot reach.
      if (code.equals("0A") || code.equals("0B")) {
        return new Reply.Silence();
      }
      return new Reply.Refusal(body, "the module refused with exception " + code);
    }
    return function(body) == asked && request.accepts().test(body)
        ? new Reply.Answer(body)
        : new Reply.Garbled(
            "the reply " + Names.quote(body) + " does not fit the request " + request.body());
  }
}
