package io.multidrop.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The parameters of a request. */
record Query(Map<String, List<String>> parameters) {
  /** A URI has no malformed escape, so decoding cannot fail. */
  static Query of(URI uri) {
    var parameters = new HashMap<String, List<String>>();
    String raw = uri.getRawQuery();
    for (String pair : raw == null ? new String[0] : raw.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      parameters
          .computeIfAbsent(parts[0], name -> new ArrayList<>())
          .add(parts.length == 2 ? URLDecoder.decode(parts[1], UTF_8) : "");
    }
    return new Query(parameters);
  }

  List<String> all(String name, int most) throws Refusal {
    List<String> values = parameters.getOrDefault(name, List.of());
    if (values.size() > most) {
      throw new Refusal(400, "Give at most " + most + " of " + name + ".");
    }
    return values;
  }

  Optional<String> one(String name) throws Refusal {
    return all(name, 1).stream().findFirst();
  }

  Instant time(String name) throws Refusal {
    String text = one(name).orElse("");
    if (!text.matches("[0-9]{1,13}")) {
      throw new Refusal(400, "Give " + name + " in milliseconds since 1970.");
    }
    return Instant.ofEpochMilli(Long.parseLong(text));
  }
}
