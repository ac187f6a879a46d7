package io.multidrop.server.cli;

import io.multidrop.drivers.text.Names;
import java.time.Clock;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a time from the command line: a date, a date and time, or how long ago. */
final class TimeArgument implements ITypeConverter<Instant> {
  private static final Pattern AGO = Pattern.compile("-?(\\d{1,9}) ?(S|M|MIN|H|D)");
  private static final Pattern WITH_OFFSET = Pattern.compile(".*T.*[Z+-].*");

  private final Clock clock;

  TimeArgument() {
    this(Clock.system(ZoneId.systemDefault()));
  }

  TimeArgument(Clock clock) {
    this.clock = clock;
  }

  @Override
  public Instant convert(String typed) {
    String text = typed.strip().toUpperCase(Locale.ROOT);
    if (text.equals("NOW")) {
      return clock.instant();
    }
    Matcher ago = AGO.matcher(text);
    if (ago.matches()) {
      ChronoUnit unit =
          switch (ago.group(2)) {
            case "S" -> ChronoUnit.SECONDS;
            case "H" -> ChronoUnit.HOURS;
            case "D" -> ChronoUnit.DAYS;
            default -> ChronoUnit.MINUTES;
          };
      return clock.instant().minus(Duration.of(Long.parseLong(ago.group(1)), unit));
    }
    text = text.replace(' ', 'T');
    try {
      if (WITH_OFFSET.matcher(text).matches()) {
        return OffsetDateTime.parse(text).toInstant();
      }
      LocalDateTime local =
          text.contains("T") ? LocalDateTime.parse(text) : LocalDate.parse(text).atStartOfDay();
      return local.atZone(clock.getZone()).toInstant();
    } catch (DateTimeException e) {
      throw new TypeConversionException(
          Names.quote(typed)
              + " is not a time. Write 2026-03-01, 2026-03-01T06:00, 2026-03-01T06:00:00Z, or how"
              + " long ago, such as 8h.");
    }
  }
}
