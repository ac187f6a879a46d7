package io.multidrop.drivers.text;

import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** Every mistake found in a file, one to a line of the message. */
public final class BadFileException extends Exception {
  private static final long serialVersionUID = 1;

  private final transient List<Mistake> mistakes;

  public BadFileException(Collection<Mistake> mistakes) {
    super(mistakes.stream().map(Mistake::toString).collect(Collectors.joining("\n")));
    this.mistakes = List.copyOf(mistakes);
  }

  public BadFileException(String file, int line, String message) {
    this(List.of(new Mistake(file, line, message)));
  }

  public List<Mistake> mistakes() {
    return mistakes;
  }
}
