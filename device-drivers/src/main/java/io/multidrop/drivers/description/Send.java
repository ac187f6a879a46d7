package io.multidrop.drivers.description;

import static java.util.Objects.requireNonNull;

import io.multidrop.drivers.protocol.Request;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A request that changes something, and what its replies mean. */
public final class Send implements Step {
  /** What an accepted reply says. */
  public enum Verdict {
    DONE,
    /** The watchdog has tripped, so the module did nothing. */
    HELD,
    REFUSED
  }

  private final Template ask;
  private final List<Template> replies;
  private final List<Template> held;
  private final List<Template> refused;
  private final boolean modbus;

  Send(
      Template ask,
      List<Template> replies,
      List<Template> held,
      List<Template> refused,
      boolean modbus) {
    this.ask = ask;
    this.replies = replies;
    this.held = held;
    this.refused = refused;
    this.modbus = modbus;
  }

  /**
   * The request with these fields filled in.
   *
   * @throws IllegalArgumentException when a number does not fit its field
   */
  public Request request(int address, Map<String, ?> fields, String purpose) {
    List<Template> all = Stream.of(replies, held, refused).flatMap(List::stream).toList();
    Predicate<String> accepts =
        reply -> all.stream().anyMatch(template -> repeats(template, reply, address, fields));
    return new Request(
        ask.fill(address, fields), accepts, modbus ? Template.byteSizes(all) : List.of(), purpose);
  }

  /** A reply that repeats a field of the request confirms it only if it repeats it rightly. */
  private boolean repeats(Template template, String reply, int address, Map<String, ?> sent) {
    Map<String, String> fields = template.match(reply, address);
    return fields != null
        && template.slots().stream()
            .filter(slot -> ask.slot(slot.name()).isPresent())
            .allMatch(
                slot ->
                    slot.write(requireNonNull(sent.get(slot.name())))
                        .equalsIgnoreCase(fields.get(slot.name())));
  }

  public Verdict verdict(String reply, int address) {
    if (Template.match(replies, reply, address) != null) {
      return Verdict.DONE;
    }
    return Template.match(held, reply, address) != null ? Verdict.HELD : Verdict.REFUSED;
  }

  /** The named fields of a reply whose verdict is {@link Verdict#DONE}: numbers, or text. */
  public Map<String, Object> results(String reply, int address) {
    var results = new HashMap<String, Object>();
    for (Template template : replies) {
      Map<String, String> fields = template.match(reply, address);
      if (fields != null) {
        for (Slot slot : template.slots()) {
          String field = requireNonNull(fields.get(slot.name()));
          results.put(
              slot.name(),
              slot.kind() == Slot.Kind.TEXT || slot.repeated() ? field : slot.number(field));
        }
        break;
      }
    }
    return results;
  }

  Template ask() {
    return ask;
  }

  List<Template> replies() {
    return replies;
  }
}
