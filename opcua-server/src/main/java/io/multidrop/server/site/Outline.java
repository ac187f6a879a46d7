package io.multidrop.server.site;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigUtil;
import io.multidrop.drivers.text.BadFileException;
import io.multidrop.drivers.text.Names;
import io.multidrop.drivers.text.Yaml;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A pass over the text before the HOCON library sees it. The library merges equal keys silently,
 * forgets their order, stops at the first slip, follows includes to the network and has no limits.
 * This pass notes the keys, reports and mends the common slips, and reads the includes itself.
 */
final class Outline {
  private static final int DEEPEST = 24;
  private static final int MOST_VALUES = 200_000;
  private static final int WIDEST_BLOCK = 512;
  private static final int MOST_SUBSTITUTIONS = 2000;
  private static final int MOST_SUBSTITUTIONS_A_KEY = 16;
  private static final int MOST_ADDITIONS = 64;
  private static final int LONGEST_KEY = 500;

  private static final Pattern INCLUDE =
      Pattern.compile("include\\h*(?=\"|\\w{1,12}\\()((?:\\w{1,12}\\(\\h*){0,2})");
  private static final Pattern BRACKETS = Pattern.compile("[\\h)]*");
  private static final Pattern SUBSTITUTION = Pattern.compile("\\$\\{\\??([^{}\\n]{1,500})}");
  private static final Pattern WHOLE = Pattern.compile("[+-]?\\d+");
  private static final Pattern DECIMALS =
      Pattern.compile(",\\d{1,30}[\\h\\p{L}%\u00B0]{0,20}(?=[,}\\n#]|//|\\z)");
  private static final Pattern RESERVED = Pattern.compile("[$:=+`^?!@*&\\\\]");
  private static final Pattern FALSE_QUOTES =
      Pattern.compile("['\u2018\u201A\u201C\u201D\u201E\u00AB].*['\u2018\u2019\u201C\u201D\u00BB]");

  private final Findings findings;
  private final Includes includes;
  private final Repeats repeats = new Repeats();
  private final Key root;
  private final StringBuilder mended = new StringBuilder();
  private final List<Yaml.Place> places = new ArrayList<>();
  private final Set<String> substituted = new HashSet<>();
  private int values;
  private int substitutions;

  Outline(Includes.Text file, Findings findings) throws BadFileException {
    this.findings = findings;
    this.includes = new Includes(file);
    this.root = new Key(List.of(), new Yaml.Place(file.name(), 1));
    places.add(root.first);
    file(file, root, 0);
    repeats.report(findings);
    root.checkExpansion();
  }

  /** Valid HOCON without includes. */
  String mended() {
    return mended.toString();
  }

  /** Where a line of {@link #mended} came from. */
  Optional<Yaml.Place> place(int line) {
    return line >= 1 && line <= places.size()
        ? Optional.of(places.get(line - 1))
        : Optional.empty();
  }

  Key root() {
    return root;
  }

  /** The top-level keys that substitutions draw on. */
  Set<String> substituted() {
    return substituted;
  }

  private void file(Includes.Text file, Key key, int depth) throws BadFileException {
    var text = new Cursor(file.name(), file.content(), findings);
    text.skipSpace();
    if (text.take("{")) {
      fields(text, key, depth, true);
    }
    fields(text, key, depth, false);
  }

  private void fields(Cursor text, Key block, int depth, boolean braced) throws BadFileException {
    Yaml.Place opened = text.place();
    count(text, depth);
    while (true) {
      text.skipSpace();
      if (text.peek() == Cursor.END) {
        if (braced) {
          throw new BadFileException(
              opened.file(),
              opened.line(),
              "the { on this line is never closed. Add the missing }.");
        }
        return;
      }
      if (text.take("}")) {
        if (!braced) {
          throw text.bad("this } closes nothing. Remove it, or add the missing { above.");
        }
        return;
      }
      Optional<MatchResult> include = text.take(INCLUDE);
      if (include.isPresent()) {
        include(text, include.get().group(1), block, depth);
      } else if (!text.take(",")) {
        field(text, block, depth);
      }
    }
  }

  private void include(Cursor text, String wrappers, Key block, int depth) throws BadFileException {
    if (!wrappers.matches("(required\\(\\h*)?(file\\(\\h*)?") || !text.sees("\"")) {
      throw text.bad(Includes.ONLY_FILES);
    }
    String name = split(text, text.quoted()).get(0);
    text.take(BRACKETS);
    file(includes.open(name, text.place()), block, depth + 1);
    includes.close();
  }

  private void field(Cursor text, Key block, int depth) throws BadFileException {
    Yaml.Place place = text.place();
    var written = new StringBuilder(text.unquoted("=:+"));
    while (text.sees("\"")) {
      written.append(text.quoted()).append(text.unquoted("=:+"));
    }
    if (written.isEmpty()) {
      throw text.bad(
          "a key belongs before this " + text.peek() + ". Write key = value, or key { ... }.");
    }
    text.skipSpace();
    boolean adds = text.take("+=");
    boolean separated = adds || text.take("=") || text.take(":") || text.sees("{");
    int line = text.place().line();
    text.skipSpace();
    if (!separated
        || text.atValueEnd()
        || (text.place().line() > line && "{[\"".indexOf(text.peek()) < 0)) {
      throw new BadFileException(
          place.file(),
          place.line(),
          Names.quote(written.toString().strip())
              + " has no value. Write key = value, put text that has a comma or # in quotes, and"
              + " start a comment with #.");
    }

    List<String> path = split(text, written.toString());
    count(text, depth + path.size());
    Key key = block;
    for (String name : path) {
      repeats.opened(key, place);
      if (key.children.size() >= WIDEST_BLOCK && !key.children.containsKey(name)) {
        throw text.bad(
            "this block is past the limit of "
                + WIDEST_BLOCK
                + " keys. Check that it is the right file.");
      }
      key = key.child(name, place);
    }
    newLine(place);
    mended.append(quoted(path)).append(adds ? "+=" : "=");
    int start = mended.length();
    if (adds) {
      countSubstitution(text);
      if (key.children.size() >= MOST_ADDITIONS) {
        throw text.bad(
            "a list can be added to until it has "
                + MOST_ADDITIONS
                + " items at most. Write it as one [ ... ].");
      }
      item(text, key, depth + path.size());
    } else if (value(text, key, depth + path.size(), false)
        && !mended.substring(start).strip().equals("null")) {
      repeats.given(key, block, place);
    }
  }

  /** Copies one value, and says whether it is plain: neither a block nor a substitution. */
  private boolean value(Cursor text, Key key, int depth, boolean inList) throws BadFileException {
    boolean plain = true;
    boolean words = false;
    boolean brackets = false;
    while (!text.atValueEnd()) {
      count(text, depth);
      int start = mended.length();
      if (text.take("{")) {
        mended.append('{');
        fields(text, key, depth, true);
        mended.append('}');
        plain = false;
        brackets = true;
      } else if (text.take("[")) {
        list(text, key, depth + 1);
        brackets = true;
      } else if (text.sees("${")) {
        substitution(text, key);
        plain = false;
      } else {
        mended.append(text.sees("\"") ? text.quoted() : unquoted(text, inList));
        key.characters += mended.length() - start;
        words |= !mended.substring(start).isBlank();
      }
      if (words && brackets) {
        throw text.bad(
            "text and brackets run together here. Put a comma or a new line between two keys, or"
                + " quotes around text that has { or [ in it.");
      }
    }
    return plain;
  }

  private void list(Cursor text, Key key, int depth) throws BadFileException {
    Yaml.Place opened = text.place();
    mended.append('[');
    for (text.skipSpace(); !text.take("]"); text.skipSpace()) {
      if (text.peek() == Cursor.END || text.peek() == '}') {
        throw new BadFileException(
            opened.file(), opened.line(), "the [ on this line is never closed. Add the missing ].");
      }
      if (!text.take(",")) {
        newLine(text.place());
        item(text, key, depth);
      }
    }
    mended.append(']');
  }

  /** An item's keys are its own, but its size and substitutions count towards its list's. */
  private void item(Cursor text, Key list, int depth) throws BadFileException {
    value(text, list.child("[" + values + "]", text.place()), depth, true);
  }

  private String unquoted(Cursor text, boolean inList) {
    String run = text.unquoted("").replace('\u00A0', ' ');
    String words = run.strip();
    Optional<MatchResult> decimals =
        inList || !WHOLE.matcher(words).matches() ? Optional.empty() : text.take(DECIMALS);
    if (decimals.isPresent()) {
      // Kept whole, so that whoever reads the number can say what to write.
      return ConfigUtil.quoteString(words + decimals.get().group());
    }
    if (words.contains("\\")) {
      return text.withForwardSlashes(words);
    }
    if (FALSE_QUOTES.matcher(words).matches()) {
      words = words.substring(1, words.length() - 1);
      findings.mistake(
          text.place()
              .mistake(
                  "these are not quotes to HOCON. Write straight double ones: "
                      + Names.quote(words)
                      + "."));
      return ConfigUtil.quoteString(words);
    }
    Matcher reserved = RESERVED.matcher(words);
    if (reserved.find()) {
      findings.mistake(
          text.place()
              .mistake(
                  words.contains("=")
                      ? "two keys run together here. Put a comma or a new line between them, or"
                          + " quotes around text that has = in it."
                      : "text with "
                          + reserved.group()
                          + " in it needs quotes. Write "
                          + Names.quote(words)
                          + "."));
      return ConfigUtil.quoteString(words);
    }
    return run;
  }

  private void substitution(Cursor text, Key key) throws BadFileException {
    MatchResult written =
        text.take(SUBSTITUTION)
            .orElseThrow(
                () ->
                    text.bad(
                        "a substitution is written ${path}. Put other text with ${ in quotes."));
    List<String> path = split(text, written.group(1));
    countSubstitution(text);
    if (key.substitutions.size() == MOST_SUBSTITUTIONS_A_KEY) {
      throw text.bad(
          "one key can have "
              + MOST_SUBSTITUTIONS_A_KEY
              + " substitutions at most. Write the values out.");
    }
    key.substitutions.add(new Key.Substitution(path, text.place()));
    substituted.add(path.get(0));
    mended
        .append(written.group().startsWith("${?") ? "${?" : "${")
        .append(quoted(path))
        .append('}');
  }

  /** In quotes, no key can be taken for an include. */
  private static String quoted(List<String> path) {
    return path.stream().map(ConfigUtil::quoteString).collect(Collectors.joining("."));
  }

  private static List<String> split(Cursor text, String path) throws BadFileException {
    try {
      if (path.length() <= LONGEST_KEY) {
        return ConfigUtil.splitPath(path.replace('\u00A0', ' ').strip());
      }
    } catch (ConfigException e) {
      throw text.bad(
          Names.quote(path.strip())
              + " cannot be a key. Write letters, digits, _ and -, with one dot between two"
              + " names.");
    }
    throw text.bad(
        "a key or a file's name has "
            + LONGEST_KEY
            + " characters at most. Check that it is the right file.");
  }

  private void newLine(Yaml.Place place) {
    mended.append('\n');
    places.add(place);
  }

  private void count(Cursor text, int depth) throws BadFileException {
    if (depth > DEEPEST || ++values > MOST_VALUES) {
      throw text.bad(
          "the file is past the limit of "
              + DEEPEST
              + " levels and "
              + MOST_VALUES
              + " keys and values. Check that it is the right file.");
    }
  }

  private void countSubstitution(Cursor text) throws BadFileException {
    if (++substitutions > MOST_SUBSTITUTIONS) {
      throw text.bad(
          "the file is past the limit of "
              + MOST_SUBSTITUTIONS
              + " substitutions. Write the values out.");
    }
  }
}
