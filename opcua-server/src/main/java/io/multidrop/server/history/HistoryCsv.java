package io.multidrop.server.history;

import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.regex.Pattern;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.jspecify.annotations.Nullable;

/** Writes recorded changes as CSV (RFC 4180), one a line, in order of time. */
public final class HistoryCsv {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'").withZone(ZoneOffset.UTC);

  /** What a spreadsheet would run as a formula, or turn into a number, a date or a truth value. */
  private static final Pattern NOT_TEXT =
      Pattern.compile(
          "[\\s\\p{Z}]*([-=+@'＝＋－＠].*|[$(.]?\\d[-\\d\\s.,:/%)eE+]*|true|false)|[\\t\\r\\n].*",
          Pattern.DOTALL | Pattern.CASE_INSENSITIVE);

  /** Where a spreadsheet set to semicolons or tabs would start a cell, whatever the quotes. */
  private static final Pattern INNER_FORMULA = Pattern.compile("([;\\t\\r\\n][\\s\"]*)([-=+@])");

  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\\t\\r\\n]");

  /** A variable to export, with its channel's name and its unit; either may be empty. */
  public record Variable(String id, String name, String unit) {}

  private record Head(
      Recorded change, int order, String label, String unit, Iterator<Recorded> rest) {}

  private HistoryCsv() {}

  /**
   * Writes the header, and the changes from {@code from} up to but not including {@code to}.
   *
   * @return how many changes there were
   */
  public static long write(
      HistoryFile file, List<Variable> variables, Instant from, Instant to, Writer out)
      throws IOException {
    var heads =
        new PriorityQueue<Head>(
            Comparator.comparing((Head head) -> head.change().time()).thenComparing(Head::order));
    for (Variable variable : variables) {
      Iterator<Recorded> changes = file.changes(variable.id(), from, to).iterator();
      if (changes.hasNext()) {
        String label = text(variable.id()) + "," + text(variable.name());
        heads.add(new Head(changes.next(), heads.size(), label, text(variable.unit()), changes));
      }
    }
    out.write("time,node,name,value,unit,status\r\n");
    long count = 0;
    for (Head head = heads.poll(); head != null; head = heads.poll(), count++) {
      Recorded change = head.change();
      out.write(
          String.join(
              ",",
              TIME.format(change.time()),
              head.label(),
              value(change.value()),
              head.unit(),
              name(change.status())));
      out.write("\r\n");
      if (head.rest().hasNext()) {
        heads.add(
            new Head(head.rest().next(), head.order(), head.label(), head.unit(), head.rest()));
      }
    }
    return count;
  }

  static String text(String text) {
    String safe = INNER_FORMULA.matcher(text).replaceAll("$1'$2");
    if (NOT_TEXT.matcher(text).matches()) {
      safe = "'" + safe;
    }
    return NEEDS_QUOTES.matcher(safe).find() ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
  }

  private static String value(@Nullable Object value) {
    if (value instanceof Double number && Double.isFinite(number)) {
      return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }
    return value == null ? "" : value.toString();
  }

  private static String name(StatusCode status) {
    if (status.value() == 0) {
      return "Good";
    }
    return StatusCodes.lookup(status.value() & 0xFFFF0000L)
        .map(names -> names[0])
        .orElseGet(() -> "0x%08X".formatted(status.value()));
  }
}
