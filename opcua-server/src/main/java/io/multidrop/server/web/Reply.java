package io.multidrop.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** What a route answers. */
record Reply(int status, String type, Body body) {
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'";
  private static final Gson GSON = new Gson();

  interface Body {
    void writeTo(OutputStream out) throws IOException;

    /** Called once the reply is over, written or not. */
    default void release() {}
  }

  static Reply of(int status, String type, byte[] bytes) {
    return new Reply(status, type, out -> out.write(bytes));
  }

  static Reply text(int status, String words) {
    return of(status, "text/plain; charset=utf-8", (words + "\n").getBytes(UTF_8));
  }

  /** A record's null components are left out. */
  static Reply json(int status, Record value) {
    return of(status, "application/json", GSON.toJson(value).getBytes(UTF_8));
  }

  /** If this throws, the server drops the connection, so half a body never passes for a whole. */
  void send(HttpExchange exchange) throws IOException {
    try {
      Headers headers = exchange.getResponseHeaders();
      headers.set("Content-Type", type);
      headers.set("Content-Security-Policy", POLICY);
      headers.set("X-Content-Type-Options", "nosniff");
      headers.set("Referrer-Policy", "no-referrer");
      headers.set("Cache-Control", "no-store");
      boolean head = exchange.getRequestMethod().equals("HEAD");
      Workers.awaitClient();
      exchange.sendResponseHeaders(status, head ? -1 : 0);
      if (!head) {
        body.writeTo(new Timed(exchange.getResponseBody()));
      }
      Workers.awaitClient();
      exchange.close();
    } finally {
      body.release();
    }
  }

  /** Gives the client its time anew for each piece, so a slow download goes on. */
  private static final class Timed extends FilterOutputStream {
    private static final int PIECE = 16_384;

    Timed(OutputStream out) {
      super(out);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      for (int done = 0; done < length; done += PIECE) {
        Workers.awaitClient();
        out.write(bytes, offset + done, Math.min(PIECE, length - done));
      }
    }
  }
}
