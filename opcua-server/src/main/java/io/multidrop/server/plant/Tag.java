package io.multidrop.server.plant;

import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.description.Profile;
import io.multidrop.drivers.description.Span;
import io.multidrop.drivers.description.ValueType;
import io.multidrop.drivers.module.LiveModule;
import io.multidrop.drivers.module.Outcome;
import io.multidrop.drivers.module.Sample;
import io.multidrop.drivers.module.Status;
import io.multidrop.drivers.module.Watch;
import io.multidrop.server.site.Scale;
import io.multidrop.server.site.SiteChannel;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One point of one module as users see it: scaled or inverted as the site file says. */
public final class Tag {
  /**
   * The points of a digital channel that hold its state. Latches and counters keep to the
   * terminals' own sense.
   */
  private static final Set<String> STATES =
      Set.of("Value", "SafeValue", "PowerOnValue", Profile.SAMPLED);

  /** Scaling there and back can miss the end of a range by this share of it. */
  private static final double ROUNDING = 1e-9;

  private final LiveModule module;
  private final Point point;
  private final @Nullable Scale scale;
  private final boolean invert;

  Tag(LiveModule module, Point point, SiteChannel channel) {
    this.module = module;
    this.point = point;
    String name = point.path().substring(point.path().indexOf('.') + 1);
    this.scale = name.equals("Value") || !point.spans().isEmpty() ? channel.scale() : null;
    this.invert =
        channel.invert() && STATES.contains(name) && point.domain().type() == ValueType.BOOLEAN;
  }

  /** Such as {@code tank.AI2.Value}. */
  public String id() {
    return module.settings().name() + "." + point.path();
  }

  public LiveModule module() {
    return module;
  }

  public Point point() {
    return point;
  }

  public ValueType type() {
    return scale != null ? ValueType.DOUBLE : point.domain().type();
  }

  /** Whether it has a {@link #span} once the module's settings are known. */
  public boolean isAnalog() {
    return scale != null || point.isAnalog();
  }

  /** Its limits and unit; null when it has none or they are not known now. */
  public @Nullable Span span() {
    return scaled(module.span(point));
  }

  /** Its limits and unit when the point's own are {@code raw}. */
  public @Nullable Span scaled(@Nullable Span raw) {
    if (scale == null) {
      return raw;
    }
    if (!point.isAnalog()) {
      return scale.toScaled(new Span(scale.fromStart(), scale.fromEnd(), ""));
    }
    return raw == null ? null : scale.toScaled(raw);
  }

  /** Empty when it has none, or it is not known now. */
  public String unit() {
    Span span = span();
    return span != null ? span.unit() : scale != null ? scale.unit() : point.domain().unit();
  }

  /** The last sample, however old, with nothing sent. */
  public Sample latest() {
    return shown(module.latest(point));
  }

  /** As {@link LiveModule#watch}. */
  public Watch watch(Duration interval, Consumer<Sample> listener) {
    return module.watch(point, interval, sample -> listener.accept(shown(sample)));
  }

  /** As {@link LiveModule#observe}. */
  public Watch observe(Consumer<Sample> listener) {
    return module.observe(point, sample -> listener.accept(shown(sample)));
  }

  /** A sample of the point as users see it. */
  public Sample shown(Sample raw) {
    if (invert && raw.value() instanceof Boolean state) {
      return new Sample(!state, raw.status(), raw.time());
    }
    if (scale == null) {
      return raw;
    }
    if (raw.value() instanceof Number number) {
      double value =
          point.domain().type() == ValueType.UINT64
              ? Double.parseDouble(point.domain().show(number))
              : number.doubleValue();
      return new Sample(scale.toScaled(value), raw.status(), raw.time());
    }
    boolean falling = scale.toScaled(1) < scale.toScaled(0);
    if (falling && (raw.status() == Status.OVER_RANGE || raw.status() == Status.UNDER_RANGE)) {
      return Sample.bad(
          raw.status() == Status.OVER_RANGE ? Status.UNDER_RANGE : Status.OVER_RANGE, raw.time());
    }
    return raw;
  }

  /** Writes a value given as users see it. A choice may be in any letter case. */
  public CompletableFuture<Outcome> write(Object value, Duration within) {
    return module.write(point, raw(value), within);
  }

  private Object raw(Object shown) {
    if (invert && shown instanceof Boolean state) {
      return !state;
    }
    if (type() == ValueType.CHOICE && shown instanceof String label) {
      return point.domain().choice(label).orElse(label);
    }
    if (scale == null || !(shown instanceof Double number) || !Double.isFinite(number)) {
      return shown;
    }
    double raw = scale.toRaw(number);
    if (point.domain().type().isInteger()) {
      return Math.abs(raw) < 0x1p63 ? (Object) Math.round(raw) : shown;
    }
    Span span = module.span(point);
    if (span != null) {
      double inside = Math.max(span.low(), Math.min(span.high(), raw));
      return Math.abs(inside - raw) <= ROUNDING * (span.high() - span.low()) ? inside : raw;
    }
    return raw;
  }
}
