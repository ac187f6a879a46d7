package io.multidrop.drivers.description;

import io.multidrop.drivers.text.Names;
import io.multidrop.drivers.text.Yaml;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads how a point's field becomes its value. A key in the protocol's section stands before the
 * point's own.
 */
final class ConversionReader {
  private static final Pattern SIZED = Pattern.compile("(uint|int|float|hex)(8|16|32|64)");
  private static final Pattern BITS = Pattern.compile("(\\d{1,2})\\s*(?:-|\\.\\.)\\s*(\\d{1,2})");
  private static final String DISARMED = "disarmed";

  static final List<String> FORMATS =
      Stream.concat(
              Stream.of(
                  "uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64",
                  "float32", "float64", "hex16", "hex32", "hex64", DISARMED),
              Arrays.stream(AnalogConversion.Format.values()).map(Section::labelOf))
          .toList();

  private final Scope scope;
  private final Section point;
  private final Section binding;
  private final ValueType type;
  private final String format;

  ConversionReader(Scope scope, Section point, Section binding, ValueType type) {
    this.scope = scope;
    this.point = point;
    this.binding = binding;
    this.type = type;
    this.format =
        holder("as").has("as")
            ? holder("as").oneOf("as", FORMATS)
            : type.isInteger() && !binding.has("ask") ? type.label() : "";
  }

  private Section holder(String key) {
    return binding.has(key) ? binding : point;
  }

  /** How many registers the value takes. */
  int registers() {
    Matcher sized = SIZED.matcher(format);
    return sized.matches() ? Math.max(1, Integer.parseInt(sized.group(2)) / 16) : 1;
  }

  boolean hasAnyWidth() {
    return format.equals(Section.labelOf(AnalogConversion.Format.TRYCOM_INPUT));
  }

  Map<Object, Long> rangeCodes() {
    var codes = new LinkedHashMap<Object, Long>();
    scope.ranges().forEach((label, range) -> codes.put(label, range.code()));
    return codes;
  }

  /** A list of labels is numbered from 0; a mapping gives each label its number or letter. */
  Map<Object, Long> codes() {
    Section holder = holder("choices");
    var codes = new LinkedHashMap<Object, Long>();
    if (holder.has("choices") && holder.get("choices") instanceof Yaml.Sequence list) {
      for (Yaml label : list.items()) {
        if (codes.put(label(Section.textOf(label), label), (long) codes.size()) != null) {
          throw new Section.Wrong(
              label.place(),
              Names.quote(Section.textOf(label))
                  + " is listed twice. To skip codes, give each label its own, as in `{ slow: 0,"
                  + " fast: 3 }`.");
        }
      }
    } else {
      holder
          .entries("choices")
          .forEach(
              (label, code) ->
                  codes.put(
                      label(label, code),
                      Section.textOf(code).matches("[A-Za-z]")
                          ? Section.textOf(code).charAt(0)
                          : Section.integerOf(code, 0, 0xFFFF)));
    }
    return codes;
  }

  private Object label(String label, Yaml at) {
    if (type == ValueType.CHOICE) {
      return label;
    }
    if (type != ValueType.BOOLEAN || !Set.of("true", "false").contains(label)) {
      throw new Section.Wrong(
          at.place(),
          "`choices` belong to `type: choice`, or give a boolean's codes as `{ true: E, false: D"
              + " }`.");
    }
    return Boolean.valueOf(label);
  }

  Conversion read(Source source, Map<Object, Long> codes) {
    Slot slot = slotOf(source);
    Bits bits = bits(slot);
    boolean lowFirst =
        binding.has("word-order")
            && binding.oneOf("word-order", List.of("high-first", "low-first")).equals("low-first");
    if (lowFirst && (slot.kind() != Slot.Kind.HEX || slot.width() % 4 != 0)) {
      throw binding.wrong("word-order", "only a field of whole 16-bit words has a word order.");
    }
    if (format.endsWith("-input") || format.endsWith("-output") || format.endsWith("-limit")) {
      return analog();
    }
    if (type == ValueType.TEXT) {
      return new TextConversion(lowFirst);
    }
    if (slot.kind() == Slot.Kind.TEXT && (slot.width() != 1 || codes.isEmpty())) {
      throw binding.wrong(
          "reply", "a text field holds no number. Give it a layout such as hex2, dec5 or +00.000.");
    }
    Conversion conversion =
        type == ValueType.CHOICE || !codes.isEmpty()
            ? choice(slot, bits, codes)
            : number(slot, bits, lowFirst);
    return format.equals(DISARMED) && type == ValueType.BOOLEAN
        ? new DisarmedConversion(conversion)
        : conversion;
  }

  private static Slot slotOf(Source source) {
    if (source instanceof Source.Command command) {
      Slot slot = command.replies().get(0).slot(command.field()).orElseThrow();
      return new Slot(slot.name(), slot.kind(), slot.width(), slot.picture(), false);
    }
    Source.Cells cells = (Source.Cells) source;
    return Slot.hex(cells.table().holdsBits() ? 1 : 4 * cells.count());
  }

  private @Nullable Bits bits(Slot slot) {
    if (!binding.has("bit") && !binding.has("bits")) {
      return format.endsWith("int8") && slot.width() == 4 ? new Bits(0, 8) : null;
    }
    String key = binding.has("bit") ? "bit" : "bits";
    String text = scope.numbered(binding.text(key));
    Matcher run = BITS.matcher(key.equals("bit") ? text + "-" + text : text);
    if (run.matches() && slot.kind() == Slot.Kind.HEX) {
      int lowest = Math.min(Integer.parseInt(run.group(1)), Integer.parseInt(run.group(2)));
      int highest = Math.max(Integer.parseInt(run.group(1)), Integer.parseInt(run.group(2)));
      if (highest < 4 * slot.width()) {
        return new Bits(lowest, highest - lowest + 1);
      }
    }
    throw binding.wrong(
        key,
        "bits count from 0 within a register or a hexadecimal field: write `bit: 3`, `bit: \"{n}\"`"
            + " or `bits: 4-7`.");
  }

  private Conversion choice(Slot slot, @Nullable Bits bits, Map<Object, Long> codes) {
    if (codes.isEmpty()) {
      throw point.wrong(
          "type",
          "this point has nothing to choose from. Add `choices`, or `ranges` to its channel.");
    }
    if (bits != null
        && codes.values().stream().anyMatch(code -> code > bits.mask() && bits.count() < 64)) {
      throw holder("choices").wrong("choices", "a code is too large for its bits.");
    }
    return new ChoiceConversion(
        slot,
        bits,
        codes,
        binding.has("otherwise") ? scope.reference(binding.get("otherwise")) : "");
  }

  private Conversion number(Slot slot, @Nullable Bits bits, boolean lowFirst) {
    String form = format.isEmpty() && slot.kind() == Slot.Kind.HEX ? type.label() : format;
    NumberConversion.Encoding encoding =
        form.startsWith("float")
            ? NumberConversion.Encoding.FLOAT
            : form.startsWith("int")
                ? NumberConversion.Encoding.SIGNED
                : NumberConversion.Encoding.UNSIGNED;
    boolean isFloat = encoding == NumberConversion.Encoding.FLOAT;
    if (encoding != NumberConversion.Encoding.UNSIGNED
        && (slot.kind() != Slot.Kind.HEX
            || (isFloat && (bits != null || slot.width() != 4 * registers())))) {
      throw holder("as")
          .wrong("as", format + " needs a hexadecimal field or registers of its own size.");
    }
    BigDecimal scale = holder("scale").number("scale", 1);
    BigDecimal offset = holder("offset").number("offset", 0);
    boolean fractions =
        isFloat
            || slot.picture().contains(".")
            || scale.stripTrailingZeros().scale() > 0
            || offset.stripTrailingZeros().scale() > 0;
    if (scale.signum() == 0 || (fractions && type.isInteger())) {
      throw holder("scale")
          .wrong(
              "scale",
              scale.signum() == 0
                  ? "`scale` cannot be 0."
                  : "this value has fractions, so write `type: double`.");
    }
    return new NumberConversion(type, slot, encoding, lowFirst, bits, scale, offset);
  }

  private Conversion analog() {
    AnalogConversion.Format named = holder("as").oneOf("as", AnalogConversion.Format.values());
    boolean input = format.endsWith("-input");
    String range = scope.ifPresent(scope.path("Range"));
    String dataFormat = scope.ifPresent(Profile.DATA_FORMAT);
    if (type != ValueType.DOUBLE
        || scope.ranges().isEmpty()
        || range.isEmpty()
        || dataFormat.isEmpty()) {
      throw holder("as")
          .wrong(
              "as",
              format
                  + " needs `type: double`, a channel with `ranges` and a Range point, and a "
                  + Profile.DATA_FORMAT
                  + " point.");
    }
    var settings =
        new AnalogConversion.Settings(
            range,
            dataFormat,
            input ? scope.ifPresent(scope.path("Enabled")) : "",
            scope.ifPresent("Settings.TemperatureScale"),
            input ? scope.ifPresent(scope.path("OutOfRange")) : "");
    return new AnalogConversion(named, scope.modbus(), scope.ranges(), settings);
  }
}
