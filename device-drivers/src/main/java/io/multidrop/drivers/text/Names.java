package io.multidrop.drivers.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Matches the names that people type with the names that exist. */
public final class Names {
  private static final int LONGEST_COMPARED = 80;
  private static final int MOST_LISTED = 16;

  private Names() {}

  /** Finds the known name that equals {@code typed} in any letter case. */
  public static Optional<String> find(String typed, Collection<String> known) {
    return known.contains(typed)
        ? Optional.of(typed)
        : known.stream().filter(typed.strip()::equalsIgnoreCase).findFirst();
  }

  /** A sentence that names the nearest known name, or all of them when none is near. */
  public static String suggest(String typed, Collection<String> known) {
    String nearest =
        known.stream().min(Comparator.comparingInt(name -> distance(typed, name))).orElse(null);
    if (nearest == null) {
      return "There is none to choose from.";
    }
    if (known.size() > MOST_LISTED || distance(typed, nearest) <= Math.max(2, typed.length() / 3)) {
      return "Did you mean " + quote(nearest) + "?";
    }
    return "Write one of "
        + known.stream().map(Names::quote).collect(Collectors.joining(", "))
        + ".";
  }

  /** Quotes text for a message, on one line and at a length that can be read. */
  public static String quote(String text) {
    String shown =
        text.length() > LONGEST_COMPARED ? text.substring(0, LONGEST_COMPARED) + "..." : text;
    return '"' + shown.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?") + '"';
  }

  private static int distance(String typed, String name) {
    String a =
        typed.substring(0, Math.min(typed.length(), LONGEST_COMPARED)).toLowerCase(Locale.ROOT);
    String b = name.toLowerCase(Locale.ROOT);
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int changed = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(changed, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
