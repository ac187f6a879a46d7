package io.multidrop.server.web;

import com.sun.net.httpserver.HttpExchange;
import java.util.regex.Pattern;

/** Decides who may see anything at all. */
interface Gate {
  void admit(HttpExchange request) throws Refusal;

  /**
   * For loopback. A web site can point its own name at 127.0.0.1 and have a browser read the page
   * for it, but the request then carries that name. Any port will do, for tunnels.
   */
  static Gate localNames(String bind) {
    Pattern local =
        Pattern.compile(
            "(localhost|127(\\.\\d{1,3}){3}|\\[::1]|\\[?" + Pattern.quote(bind) + "]?)(:\\d+)?",
            Pattern.CASE_INSENSITIVE);
    return request -> {
      String host = request.getRequestHeaders().getFirst("Host");
      if (host == null || !local.matcher(host).matches()) {
        throw new Refusal(
            403,
            "The status page is on loopback, so open it as localhost or 127.0.0.1. To reach it by"
                + " another name, set web.bind.");
      }
    };
  }
}
