package io.multidrop.server.site;

import com.typesafe.config.ConfigUtil;
import io.multidrop.drivers.text.BadFileException;
import io.multidrop.drivers.text.Yaml;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A position in one file's HOCON text, and the tokens that can be taken there. */
final class Cursor {
  static final char END = '\0';

  private static final Pattern ESCAPE = Pattern.compile("\\\\([\"\\\\/bfnrt]|u\\p{XDigit}{4})");
  private static final String BACKSLASH =
      "a single backslash starts an escape. Write a Windows path with forward slashes, as in"
          + " \"C:/multidrop/data\", or double each backslash inside quotes.";

  private final String file;
  private final String text;
  private final Findings findings;
  private int at;
  private int line = 1;

  Cursor(String file, String text, Findings findings) throws BadFileException {
    this.file = file;
    this.text = text;
    this.findings = findings;
    if (text.indexOf(END) >= 0) {
      throw new BadFileException(
          file, 0, "this is not a text file. Check that it is the right file.");
    }
  }

  Yaml.Place place() {
    return new Yaml.Place(file, line);
  }

  BadFileException bad(String message) {
    return new BadFileException(file, line, message);
  }

  char peek() {
    return at < text.length() ? text.charAt(at) : END;
  }

  boolean sees(String token) {
    return text.startsWith(token, at);
  }

  boolean take(String token) {
    boolean seen = sees(token);
    if (seen) {
      at += token.length();
    }
    return seen;
  }

  /** Takes what matches here, within this line. */
  Optional<MatchResult> take(Pattern pattern) {
    Matcher match = pattern.matcher(text).region(at, text.length());
    if (!match.lookingAt()) {
      return Optional.empty();
    }
    at = match.end();
    return Optional.of(match.toMatchResult());
  }

  /** Skips spaces, comments and line ends. */
  void skipSpace() {
    while (true) {
      if (atComment()) {
        int end = text.indexOf('\n', at);
        at = end < 0 ? text.length() : end;
      } else if (take("\n")) {
        line++;
      } else if (Character.isWhitespace(peek()) || Character.isSpaceChar(peek())) {
        at++;
      } else {
        return;
      }
    }
  }

  /** The slashes of an unquoted tcp://host are no comment to whoever wrote them. */
  private boolean atComment() {
    return peek() == '#'
        || (sees("//")
            && !(at > 1 && text.charAt(at - 1) == ':' && Character.isLetter(text.charAt(at - 2))));
  }

  boolean atValueEnd() {
    return peek() == END || "\n,}]".indexOf(peek()) >= 0 || atComment();
  }

  /** Takes unquoted text up to the value's end, a quote, a bracket or one of {@code stops}. */
  String unquoted(String stops) {
    int start = at;
    while (!atValueEnd()
        && "\"{[".indexOf(peek()) < 0
        && !sees("${")
        && stops.indexOf(peek()) < 0) {
      at++;
    }
    return text.substring(start, at);
  }

  /** Takes a quoted string and returns it as valid HOCON, quotes included. */
  String quoted() throws BadFileException {
    if (take("\"\"\"")) {
      int end = text.indexOf("\"\"\"", at);
      if (end < 0) {
        throw bad("this \"\"\" is never closed. Add the closing one.");
      }
      while (text.startsWith("\"\"\"\"", end)) {
        end++;
      }
      String content = text.substring(at, end);
      line += (int) content.chars().filter(c -> c == '\n').count();
      at = end + 3;
      return ConfigUtil.quoteString(content);
    }
    int start = at++;
    boolean escapesHold = true;
    while (!take("\"")) {
      if (peek() == END || peek() == '\n') {
        throw bad(
            text.substring(start, at).contains("\\\"")
                ? BACKSLASH
                : "a quote is opened and not closed on this line. Add the closing \".");
      }
      if (peek() != '\\') {
        at++;
      } else if (take(ESCAPE).isEmpty()) {
        escapesHold = false;
        at++;
      }
    }
    String written = text.substring(start, at);
    return escapesHold
        ? written.replace("\t", " ")
        : withForwardSlashes(written.substring(1, written.length() - 1));
  }

  /** Reports a Windows path, and returns what was meant, so that the rest is still checked. */
  String withForwardSlashes(String path) {
    findings.mistake(place().mistake(BACKSLASH));
    return ConfigUtil.quoteString(path.replace('\\', '/'));
  }
}
