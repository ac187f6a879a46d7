package io.multidrop.server.site;

import io.multidrop.drivers.text.BadFileException;
import io.multidrop.drivers.text.Mistake;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The mistakes and warnings of one reading. */
final class Findings {
  private static final int MOST_SHOWN = 200;

  private final Set<Mistake> mistakes = new LinkedHashSet<>();
  private final Set<Mistake> warnings = new LinkedHashSet<>();

  void mistake(Mistake mistake) {
    mistakes.add(mistake);
  }

  void warning(Mistake warning) {
    warnings.add(warning);
  }

  List<Mistake> warnings() {
    return sorted(warnings);
  }

  boolean hasMistakes() {
    return !mistakes.isEmpty();
  }

  BadFileException failure() {
    List<Mistake> all = sorted(mistakes);
    if (all.size() > MOST_SHOWN) {
      var shown = new ArrayList<>(all.subList(0, MOST_SHOWN));
      shown.add(
          new Mistake(
              all.get(MOST_SHOWN).file(),
              0,
              (all.size() - MOST_SHOWN)
                  + " more mistakes follow. Correct those above, and check again."));
      return new BadFileException(shown);
    }
    return new BadFileException(all);
  }

  private static List<Mistake> sorted(Set<Mistake> found) {
    return found.stream()
        .sorted(Comparator.comparing(Mistake::file).thenComparingInt(Mistake::line))
        .toList();
  }
}
