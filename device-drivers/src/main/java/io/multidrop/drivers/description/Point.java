package io.multidrop.drivers.description;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A named, typed value of a model over one protocol, with a way to read it and perhaps to write it.
 * Points compare by identity.
 */
public final class Point {
  /**
   * What a description says of a point apart from the wire.
   *
   * @param path such as {@code AI2.Value} or {@code Settings.ResponseDelay}
   * @param family the path that it shares with the same point of the other channels, such as {@code
   *     AI{n}.Value}
   * @param hidden whether it only serves to read another point
   * @param heldBy points that keep it from being written while they are true, or not at their first
   *     choice
   * @param maxRate for a counter, the most counts a second; else 0
   */
  record Facts(
      String path,
      String family,
      String about,
      Domain domain,
      Access access,
      @Nullable Channel channel,
      boolean hidden,
      List<String> heldBy,
      double maxRate,
      boolean movesOutputs) {}

  /** The requests that write one value, and the fields to fill them with. */
  public record Write(List<Send> sends, Map<String, Object> fields) {}

  private final Facts facts;
  private final Source source;
  private final Conversion conversion;
  private final @Nullable Writing writing;

  Point(Facts facts, Source source, Conversion conversion, @Nullable Writing writing) {
    this.facts = facts;
    this.source = source;
    this.conversion = conversion;
    this.writing = writing;
  }

  /** Its name within the module, such as {@code AI2.Value} or {@code Settings.ResponseDelay}. */
  public String path() {
    return facts.path();
  }

  /**
   * The path that it shares with the same point of the other channels, such as {@code AI{n}.Value}.
   */
  public String family() {
    return facts.family();
  }

  public String about() {
    return facts.about();
  }

  public Domain domain() {
    return facts.domain();
  }

  /** {@link Access#READ} when it cannot be written over this protocol. */
  public Access access() {
    return writing == null ? Access.READ : facts.access();
  }

  public @Nullable Channel channel() {
    return facts.channel();
  }

  /** Whether it only serves to read another point. */
  public boolean isHidden() {
    return facts.hidden();
  }

  /** For a counter, the most counts a second that the module takes; else 0. */
  public double maxRate() {
    return facts.maxRate();
  }

  /**
   * The points that keep this one from being written while they are true, or not at their first
   * choice.
   */
  public List<String> heldBy() {
    return facts.heldBy();
  }

  /** The settings that must be known before its field means anything. */
  public List<String> needs() {
    return conversion.needs();
  }

  /** The output whose present value a write stores, where the protocol can store no other. */
  public Optional<String> copies() {
    return Optional.ofNullable(writing).map(Writing::copies).filter(path -> !path.isEmpty());
  }

  /** Whether changing this setting can move an output. */
  public boolean movesOutputs() {
    return facts.movesOutputs();
  }

  /** Whether a write restarts the module. */
  public boolean restarts() {
    return writing != null && writing.restarts();
  }

  /** Whether it is a number with a {@linkplain #span span}. */
  public boolean isAnalog() {
    return conversion instanceof AnalogConversion
        || (domain().type() == ValueType.DOUBLE
            && domain().min() != null
            && domain().max() != null);
  }

  /**
   * Its limits and unit under the module's settings; null when it has none or the settings are not
   * known.
   */
  public @Nullable Span span(Context context) {
    if (conversion instanceof AnalogConversion analog) {
      return analog.span(context);
    }
    Domain domain = domain();
    return isAnalog()
        ? new Span(requireNonNull(domain.min()), requireNonNull(domain.max()), domain.unit())
        : null;
  }

  /** Its span in each range of its channel, by the range's label; empty when it has no ranges. */
  public Map<String, Span> spans() {
    var spans = new LinkedHashMap<String, Span>();
    if (conversion instanceof AnalogConversion analog) {
      analog.ranges().forEach((label, range) -> spans.put(label, range.span()));
    }
    return spans;
  }

  /** Whether its channel is switched off, so that there is nothing to read. */
  public boolean isDisabled(Context context) {
    return conversion instanceof AnalogConversion analog && analog.isDisabled(context);
  }

  /**
   * Whether both are one setting in the module, as the ranges of a model with one type code for all
   * channels are.
   */
  public boolean isSameSetting(Point other) {
    return source.equals(other.source) && conversion.equals(other.conversion);
  }

  public Reading decode(String field, Context context) {
    return conversion.decode(field, context);
  }

  /** Whether the module would hold the same for both values, given its resolution. */
  public boolean holdsSame(Object one, Object other, Context context) {
    try {
      return one.equals(other)
          || conversion.encode(one, context).equals(conversion.encode(other, context));
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  /**
   * Checks a value against the domain and the present range.
   *
   * @throws IllegalArgumentException when the module cannot hold it
   */
  public void check(Object value, Context context) {
    domain()
        .objection(value)
        .ifPresent(
            why -> {
              throw new IllegalArgumentException(why);
            });
    conversion.encode(value, context);
  }

  /** Whether writing this value repeats other fields, which have to be read just before. */
  public boolean readsBeforeWriting(Object value) {
    return requireNonNull(writing).repeatsFields(value, conversion.bits() != null);
  }

  /**
   * How to write a value that passed {@link #check}.
   *
   * @param present the fields just read, if it {@linkplain #readsBeforeWriting reads before
   *     writing}
   */
  public Write write(Object value, Context context, Map<String, String> present) {
    Writing how = requireNonNull(writing);
    Object code = conversion.encode(value, context);
    var fields = new HashMap<String, Object>(present);
    fields.put(Writing.BARE, code);
    Bits bits = conversion.bits();
    String whole = present.get(how.field());
    if (bits == null) {
      fields.put(how.field(), code);
    } else if (whole != null && code instanceof Long number) {
      boolean reversed = conversion instanceof NumberConversion words && words.lowWordFirst();
      long merged =
          bits.into(
              HexFormat.fromHexDigitsToLong(NumberConversion.ordered(whole, reversed)), number);
      fields.put(
          how.field(), NumberConversion.ordered(Slot.hex(whole.length()).write(merged), reversed));
    }
    return new Write(how.sendsFor(value), fields);
  }

  Source source() {
    return source;
  }

  List<String> consults() {
    return conversion.consults();
  }

  /** A few paths, for a trace. */
  static String list(Collection<Point> points) {
    String first = points.iterator().next().path();
    return points.size() == 1 ? first : first + " and " + (points.size() - 1) + " more";
  }

  @Override
  public String toString() {
    return path();
  }
}
