package io.multidrop.drivers.description;

import io.multidrop.drivers.text.Names;
import io.multidrop.drivers.text.Yaml;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the requests that write a point or make up a procedure. */
final class WritingReader {
  static final List<String> SEND_KEYS =
      List.of("ask", "reply", "held", "refused", "coil", "holding-register", "value");

  private WritingReader() {}

  /** Null when the point cannot be written over this protocol. */
  static @Nullable Writing read(
      Scope scope, Section binding, Source source, Conversion conversion, Domain domain) {
    String field = source instanceof Source.Command command ? command.field() : Writing.BARE;
    var known = new LinkedHashSet<>(List.of(Writing.BARE));
    if (source instanceof Source.Command command) {
      // Whichever reply comes, it must supply what the write repeats.
      command.replies().get(0).slots().stream()
          .map(Slot::name)
          .filter(
              name ->
                  !name.isEmpty()
                      && command.alone() == null
                      && command.replies().stream().allMatch(reply -> reply.slot(name).isPresent()))
          .forEach(known::add);
    }
    var sends = new HashMap<String, List<Send>>();
    binding
        .entries("write-by-value")
        .forEach((label, written) -> sends.put(label, sends(scope, binding, written, known)));
    if (binding.has("write")) {
      sends.put(Writing.ANY, sends(scope, binding, binding.get("write"), known));
    } else if (sends.isEmpty() && source instanceof Source.Cells cells) {
      sends.putAll(standard(binding, cells, conversion));
    } else if (sends.isEmpty()) {
      return null;
    }
    List<String> labels =
        domain.type() == ValueType.BOOLEAN ? List.of("true", "false") : domain.choices();
    if (!sends.containsKey(Writing.ANY)
        && (labels.isEmpty() || !sends.keySet().containsAll(labels))) {
      throw binding.wrong(
          "write-by-value",
          "this needs a boolean or a choice, and a request for each of its values.");
    }
    if (conversion instanceof DisarmedConversion
        || (conversion instanceof AnalogConversion analog
            && analog.format() == AnalogConversion.Format.TRYCOM_INPUT)) {
      throw binding.wrong("as", "this number format cannot be written. Remove `access`.");
    }
    return new Writing(
        sends,
        field,
        binding.has("copies") ? scope.reference(binding.get("copies")) : "",
        binding.flag("restarts", false));
  }

  /** Functions 05, 06 and 16. */
  private static Map<String, List<Send>> standard(
      Section binding, Source.Cells cells, Conversion conversion) {
    return switch (cells.table()) {
      case COIL -> {
        Map<Object, Long> codes =
            conversion instanceof ChoiceConversion choice
                ? choice.codes()
                : Map.of(true, 1L, false, 0L);
        var sends = new HashMap<String, List<Send>>();
        codes.forEach(
            (label, code) ->
                sends.put(label.toString(), List.of(coil(cells.address(), code != 0))));
        yield sends;
      }
      case HOLDING_REGISTER ->
          Map.of(
              Writing.ANY,
              List.of(
                  cells.count() == 1
                      ? mirrored("06%04X{value:hex4}".formatted(cells.address()))
                      : registers(cells)));
      default ->
          throw binding.wrong(
              Section.labelOf(cells.table()),
              "this table cannot be written. Use `coil` or `holding-register`, or add a `write`.");
    };
  }

  private static Send coil(int address, boolean on) {
    return mirrored("05%04X%s".formatted(address, on ? "FF00" : "0000"));
  }

  private static Send mirrored(String pdu) {
    Template ask = Template.parse(pdu, true, -1);
    return new Send(ask, List.of(ask), List.of(), List.of(), true);
  }

  private static Send registers(Source.Cells cells) {
    String head = "10%04X%04X".formatted(cells.address(), cells.count());
    Template ask =
        Template.parse(
            head + "%02X{value:hex%s}".formatted(2 * cells.count(), 4 * cells.count()), true, -1);
    return new Send(ask, List.of(Template.parse(head, true, -1)), List.of(), List.of(), true);
  }

  static List<Send> sends(Scope scope, Section parent, Yaml written, Set<String> known) {
    List<Send> sends =
        Section.itemsOf(written).stream().map(item -> send(scope, parent, item, known)).toList();
    if (sends.isEmpty()) {
      throw new Section.Wrong(written.place(), "this list is empty. Give at least one request.");
    }
    return sends;
  }

  /** A request alone is confirmed by {@code !AA} over DCON, and by itself over Modbus. */
  static Send send(Scope scope, Section parent, Yaml written, Set<String> known) {
    Section section =
        parent
            .of(
                written instanceof Yaml.Scalar
                    ? new Yaml.Mapping(written.place(), Map.of("ask", written))
                    : written)
            .allowing(SEND_KEYS);
    if (scope.modbus() && (section.has("coil") || section.has("holding-register"))) {
      boolean coil = section.has("coil");
      int address =
          section.integer(coil ? "coil" : "holding-register", 0, 0x10000 - scope.count())
              + Math.max(0, scope.number());
      int value = section.integer("value", 0, coil ? 1 : 0xFFFF);
      return coil ? coil(address, value == 1) : mirrored("06%04X%04X".formatted(address, value));
    }
    Template ask = scope.template(section.get("ask"));
    for (Slot slot : ask.slots()) {
      if (!known.contains(slot.name())) {
        throw section.wrong(
            "ask",
            "nothing fills the field "
                + Names.quote(slot.name())
                + ". "
                + Names.suggest(slot.name(), known));
      }
    }
    List<Template> replies = scope.templates(section.items("reply"));
    if (replies.isEmpty()) {
      replies = List.of(scope.modbus() ? ask : Template.parse("!{aa}", false, -1));
    }
    return new Send(
        ask,
        replies,
        scope.templates(section.items("held")),
        scope.templates(section.items("refused")),
        scope.modbus());
  }
}
