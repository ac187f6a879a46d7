package io.multidrop.drivers.description;

import java.util.List;
import java.util.Map;

/**
 * How a point is written.
 *
 * @param sends the requests by the value's label, or under the empty label for any value
 * @param field the name of the point's field in the reply that reads it
 * @param copies the output whose present value the requests store, or empty when they take a value
 * @param restarts whether the module restarts afterwards
 */
record Writing(Map<String, List<Send>> sends, String field, String copies, boolean restarts) {
  static final String ANY = "";

  /** A slot of this name takes the value alone, where the point is only part of its field. */
  static final String BARE = "value";

  List<Send> sendsFor(Object value) {
    return sends.getOrDefault(value.toString(), sends.getOrDefault(ANY, List.of()));
  }

  boolean repeatsFields(Object value, boolean partial) {
    return sendsFor(value).stream()
        .flatMap(send -> send.ask().slots().stream())
        .anyMatch(slot -> slot.name().equals(field) ? partial : !slot.name().equals(BARE));
  }
}
