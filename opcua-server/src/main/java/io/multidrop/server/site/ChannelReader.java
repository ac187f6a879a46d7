package io.multidrop.server.site;

import io.multidrop.drivers.description.Channel;
import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.description.Profile;
import io.multidrop.drivers.description.Span;
import io.multidrop.drivers.description.ValueType;
import io.multidrop.drivers.text.Names;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads a module's {@code channels} and {@code history}. */
final class ChannelReader {
  private static final List<String> KEYS =
      List.of("name", "scale", "invert", "alarm", "history", "total");
  private static final List<String> SCALE_KEYS = List.of("from", "to", "unit");
  private static final List<String> HISTORY_KEYS = List.of("interval", "deadband");

  private final Offer offer;
  private final Held held;
  private final Map<String, Object> settings;

  ChannelReader(Offer offer, Map<String, Object> settings) {
    this.offer = offer;
    this.settings = settings;
    this.held = new Held(offer.profile(), settings);
  }

  Map<String, SiteChannel> read(Entry block, Entry moduleHistory) {
    var values = new LinkedHashMap<String, Point>();
    for (Channel channel : offer.model().channels()) {
      offer
          .profile()
          .point(channel.name() + ".Value")
          .filter(point -> !point.isHidden() && (isDigital(point) || isNumber(point)))
          .ifPresent(point -> values.put(channel.name(), point));
    }
    Map<String, Entry> blocks =
        block.named(
            values.keySet(),
            key ->
                offer.lacks(
                        "such channel",
                        profile ->
                            profile.point(key.toUpperCase(Locale.ROOT) + ".Value").isPresent())
                    + " "
                    + Names.suggest(key, values.keySet())
                    + " Channels count from 0.");
    Recording inherited = recording(moduleHistory, null);
    var channels = new LinkedHashMap<String, SiteChannel>();
    values.forEach(
        (name, value) -> {
          SiteChannel channel =
              channel(
                  name, value, blocks.getOrDefault(name, block.get(name)).allow(KEYS), inherited);
          if (!channel.equals(SiteChannel.DEFAULT)) {
            channels.put(name, channel);
          }
        });
    return channels;
  }

  private SiteChannel channel(
      String name, Point value, Entry block, @Nullable Recording inherited) {
    boolean digital = isDigital(value);
    Entry misplaced = block.get(digital ? "scale" : "invert");
    if (misplaced.isPresent()) {
      misplaced.mistake(
          digital
              ? "a digital channel has no scale. Remove it, or write invert = true."
              : "an analog channel cannot be inverted. Write a scale whose `to` falls.");
    }
    Scale scale = digital ? null : scale(block.get("scale").allow(SCALE_KEYS), value);
    Recording history = recording(block.get("history"), inherited);
    if (digital && history != null) {
      if (block.get("history").get("deadband").isPresent()) {
        block
            .get("history")
            .get("deadband")
            .mistake("a digital channel has no deadband. Remove it.");
      }
      history = new Recording(history.interval(), 0);
    }
    if (digital && block.get("invert").flag()) {
      warnOfInvertedSettings(name, block.get("invert"));
    }
    Entry alarm = block.get("alarm");
    return new SiteChannel(
        block.get("name").as(Values::text).orElse(null),
        scale,
        digital && block.get("invert").flag(),
        !alarm.isPresent()
            ? null
            : digital
                ? AlarmReader.digital(alarm)
                : AlarmReader.analog(alarm, shownSpan(value, scale, block.get("scale"))),
        history,
        total(name, block.get("total")));
  }

  /** The values that clients can see, where the file tells. */
  private @Nullable Span shownSpan(Point value, @Nullable Scale scale, Entry scaleEntry) {
    Optional<Span> raw = held.span(value);
    if (scale == null) {
      return scaleEntry.isPresent() ? null : raw.orElse(null);
    }
    return scale.toScaled(raw.orElse(new Span(scale.fromStart(), scale.fromEnd(), "")));
  }

  /** Read the wrong way round, a safe value would switch on what it was meant to switch off. */
  private void warnOfInvertedSettings(String name, Entry invert) {
    for (String path : List.of(name + ".SafeValue", name + ".PowerOnValue")) {
      if (settings.get(path) instanceof Boolean state) {
        invert.warning(
            "settings are the module's own values, so clients will see "
                + path
                + " = "
                + state
                + " as "
                + !state
                + ". Check that this is meant.");
      }
    }
  }

  private @Nullable Scale scale(Entry block, Point value) {
    List<Double> from = pair(block.require("from", "[4, 20]"));
    List<Double> to = pair(block.require("to", "[0, 100]"));
    String unit =
        block.get("unit").as(text -> text.isEmpty() ? text : Values.text(text)).orElse("");
    if (from.isEmpty() || to.isEmpty()) {
      return null;
    }
    held.span(value)
        .filter(span -> !from.stream().allMatch(span::contains))
        .ifPresent(
            span ->
                block
                    .get("from")
                    .warning(
                        "this reaches outside the channel's range of "
                            + span
                            + ". Check it, and the range in settings."));
    return new Scale(from.get(0), from.get(1), to.get(0), to.get(1), unit);
  }

  /** Two different numbers, or none. */
  private static List<Double> pair(Entry entry) {
    List<Entry> items = entry.items();
    List<Double> numbers =
        items.stream().flatMap(item -> item.as(Values::number).stream()).toList();
    if (!entry.isPresent() || numbers.size() < items.size()) {
      return List.of();
    }
    if (numbers.size() != 2 || numbers.get(0).equals(numbers.get(1))) {
      entry.mistake(
          "write two different numbers, as in [4, 20]"
              + (numbers.size() > 2 ? ", each with a decimal point and not a comma." : "."));
      return List.of();
    }
    return numbers;
  }

  private static @Nullable Recording recording(Entry entry, @Nullable Recording inherited) {
    if (!entry.isPresent()) {
      return inherited;
    }
    Entry interval = entry;
    if (entry.isBlock()) {
      entry.allow(HISTORY_KEYS);
      interval = inherited == null ? entry.require("interval", "1s") : entry.get("interval");
    } else if (entry.as(text -> text.matches("(?i)off|false|no")).orElse(true)) {
      return null;
    }
    double deadband =
        entry
            .get("deadband")
            .as(Values::notNegative)
            .orElse(inherited == null ? 0 : inherited.deadband());
    return interval
        .duration(Duration.ofMillis(1), Duration.ofDays(1))
        .or(() -> Optional.ofNullable(inherited).map(Recording::interval))
        .map(every -> new Recording(every, deadband))
        .orElse(null);
  }

  private boolean total(String channel, Entry entry) {
    Predicate<Profile> counts =
        profile ->
            profile
                .point(channel + ".Count")
                .filter(count -> count.maxRate() > 0 && count.domain().type().isInteger())
                .isPresent();
    if (!entry.flag()) {
      return false;
    }
    if (!counts.test(offer.profile())) {
      entry.mistake(offer.lacks("counter on " + channel, counts) + " Remove total.");
      return false;
    }
    return true;
  }

  private static boolean isDigital(Point value) {
    return value.domain().type() == ValueType.BOOLEAN;
  }

  private static boolean isNumber(Point value) {
    return value.domain().type() == ValueType.DOUBLE || value.domain().type().isInteger();
  }
}
