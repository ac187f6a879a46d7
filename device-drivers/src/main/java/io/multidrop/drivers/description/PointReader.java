package io.multidrop.drivers.description;

import static java.util.Objects.requireNonNull;

import io.multidrop.drivers.text.Names;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one point over one protocol. */
final class PointReader {
  static final List<String> KEYS =
      List.of(
          "about",
          "type",
          "access",
          "unit",
          "min",
          "max",
          "choices",
          "as",
          "scale",
          "offset",
          "held-by",
          "max-rate",
          "hidden",
          "moves-outputs",
          "first",
          "dcon",
          "modbus");
  static final List<String> BINDING_KEYS =
      List.of(
          "ask",
          "reply",
          "field",
          "alone",
          "coil",
          "discrete-input",
          "holding-register",
          "input-register",
          "stride",
          "word-order",
          "bit",
          "bits",
          "as",
          "scale",
          "offset",
          "choices",
          "otherwise",
          "write",
          "write-by-value",
          "copies",
          "restarts",
          "held-by");
  static final List<String> IDENTITY_KEYS = List.of("is", "shared-names");

  private static final String RANGE = "range";

  private PointReader() {}

  static Point read(Scope scope, String name, Section point) {
    Section binding = point.section(scope.protocolKey()).allowing(BINDING_KEYS);
    String typeName =
        point.oneOf(
            "type",
            Stream.concat(Arrays.stream(ValueType.values()).map(ValueType::label), Stream.of(RANGE))
                .toList());
    ValueType type =
        typeName.equals(RANGE) ? ValueType.CHOICE : point.oneOf("type", ValueType.values());
    var conversions = new ConversionReader(scope, point, binding, type);
    Source source = source(scope, binding, conversions);
    Map<Object, Long> codes =
        typeName.equals(RANGE) ? conversions.rangeCodes() : conversions.codes();
    Conversion conversion = conversions.read(source, codes);
    var labels = new LinkedHashSet<String>();
    if (type == ValueType.CHOICE) {
      codes.keySet().forEach(label -> labels.add(label.toString()));
      labels.addAll(binding.entries("write-by-value").keySet());
    }
    Domain domain = domain(point, type, List.copyOf(labels));
    Access access = point.has("access") ? point.oneOf("access", Access.values()) : Access.READ;
    if (access == Access.READ && (binding.has("write") || binding.has("write-by-value"))) {
      throw point.wrong(
          "access",
          name
              + " has a `write`, so say who may write it: `access: operate` or `access:"
              + " configure`.");
    }
    Writing writing =
        access == Access.READ
            ? null
            : WritingReader.read(scope, binding, source, conversion, domain);
    List<String> heldBy =
        Stream.concat(point.items("held-by").stream(), binding.items("held-by").stream())
            .map(scope::reference)
            .toList();
    var facts =
        new Point.Facts(
            scope.path(name),
            scope.family(name),
            scope.numbered(point.text("about", "")),
            domain,
            access,
            scope.channel(),
            point.flag("hidden", false),
            heldBy,
            point.number("max-rate", 0).doubleValue(),
            point.flag("moves-outputs", false));
    return new Point(facts, source, conversion, writing);
  }

  /** The name or the reset flag, which are read but are no nodes. */
  static Point apart(Scope scope, String name, ValueType type, Section binding) {
    binding.allowing(Stream.concat(BINDING_KEYS.stream(), IDENTITY_KEYS.stream()).toList());
    var conversions = new ConversionReader(scope, binding, binding, type);
    Source source = source(scope, binding, conversions);
    var facts =
        new Point.Facts(
            name,
            name,
            "",
            new Domain(type, "", null, null, List.of()),
            Access.READ,
            null,
            true,
            List.of(),
            0,
            false);
    return new Point(facts, source, conversions.read(source, conversions.codes()), null);
  }

  static Domain domain(Section section, ValueType type, List<String> choices) {
    Double min = section.has("min") ? section.number("min", 0).doubleValue() : null;
    Double max = section.has("max") ? section.number("max", 0).doubleValue() : null;
    if (min != null && max != null && min >= max) {
      throw section.wrong("max", "`max` must be above `min`.");
    }
    return new Domain(type, section.text("unit", ""), min, max, choices);
  }

  /** What can only be told once every point is read. */
  static void checkAgainstOthers(String path, Section section, Map<String, Point> points) {
    Point point = requireNonNull(points.get(path));
    for (String other : point.consults()) {
      if (!requireNonNull(points.get(other)).consults().isEmpty()) {
        throw section.wrong(
            "",
            path
                + " depends on "
                + other
                + ", which depends on a point in turn. Read "
                + other
                + " by itself.");
      }
    }
    for (String other : point.needs()) {
      ValueType needed = other.endsWith(".Enabled") ? ValueType.BOOLEAN : ValueType.CHOICE;
      if (requireNonNull(points.get(other)).domain().type() != needed) {
        throw section.wrong(
            "", path + " needs " + other + " to be of type " + needed.label() + ".");
      }
    }
    ValueType expected =
        switch (path) {
          case Profile.WATCHDOG_ENABLED,
              Profile.WATCHDOG_TRIPPED,
              Profile.WATCHDOG_CLEARED_BY_WRITE ->
              ValueType.BOOLEAN;
          case Profile.WATCHDOG_TIMEOUT -> ValueType.DURATION;
          case Profile.FIRMWARE -> ValueType.TEXT;
          default -> point.copies().map(points::get).orElse(point).domain().type();
        };
    if (point.domain().type() != expected) {
      throw section.wrong("type", path + " must be of type " + expected.label() + ".");
    }
  }

  private static Source source(Scope scope, Section binding, ConversionReader conversions) {
    List<Source.Table> tables =
        Arrays.stream(Source.Table.values())
            .filter(table -> binding.has(Section.labelOf(table)))
            .toList();
    if (tables.size() + (binding.has("ask") ? 1 : 0) != 1
        || (!scope.modbus() && !tables.isEmpty())) {
      throw binding.wrong(
          "",
          scope.modbus()
              ? "give one of `coil`, `discrete-input`, `holding-register`, `input-register` or"
                  + " `ask`."
              : "give the command as `ask` and its answer as `reply`.");
    }
    if (tables.isEmpty()) {
      return command(
          scope,
          binding,
          binding.text("field", "value"),
          binding.has("alone")
              ? command(
                  scope, binding.section("alone").allowing(List.of("ask", "reply")), "value", null)
              : null);
    }
    Source.Table table = tables.get(0);
    String key = Section.labelOf(table);
    int count = table.holdsBits() ? 1 : conversions.registers();
    // Channels that are bits of one register share its address.
    int stride =
        binding.has("stride")
            ? binding.integer("stride", 0, 0xFFFF)
            : binding.text("bit", "").contains("{n}") ? 0 : count;
    int address = binding.integer(key, 0, 0xFFFF) + stride * Math.max(0, scope.number());
    if (address + count > 0x10000) {
      throw binding.wrong(
          key,
          "the last channel lies past address 65535. Addresses count from 0: register 40001 is"
              + " `holding-register: 0`.");
    }
    return new Source.Cells(table, address, count, conversions.hasAnyWidth());
  }

  private static Source.Command command(
      Scope scope, Section binding, String field, Source.@Nullable Command alone) {
    Template ask = scope.template(binding.get("ask"));
    List<Template> replies = scope.templates(Section.itemsOf(binding.get("reply")));
    if (!ask.slots().isEmpty()) {
      throw binding.wrong("ask", "a command that reads can hold only {aa} and {n}.");
    }
    if (replies.isEmpty()
        || replies.stream()
            .map(reply -> reply.slot(field).orElse(null))
            .anyMatch(
                slot -> slot == null || !replies.get(0).slot(field).orElseThrow().equals(slot))) {
      throw binding.wrong(
          "reply",
          "every reply needs the same field "
              + Names.quote(field)
              + ", as in {"
              + field
              + ":hex2}. Name another with `field`.");
    }
    boolean repeated = replies.get(0).slot(field).orElseThrow().repeated();
    if (repeated && scope.channel() == null) {
      throw binding.wrong(
          "reply", "a field with * stands once for each channel, and this is not in a channel.");
    }
    return new Source.Command(
        ask,
        replies,
        scope.modbus(),
        field,
        repeated ? scope.number() : 0,
        repeated ? scope.count() : 1,
        alone);
  }
}
