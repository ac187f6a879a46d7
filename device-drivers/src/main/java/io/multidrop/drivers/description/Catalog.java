package io.multidrop.drivers.description;

import static java.util.Objects.requireNonNull;

import io.multidrop.drivers.protocol.Protocol;
import io.multidrop.drivers.text.BadFileException;
import io.multidrop.drivers.text.Mistake;
import io.multidrop.drivers.text.Names;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** The models that can be served: those that ship with the product, and a site's own. */
public final class Catalog {
  private static final Catalog BUILT_IN = new Catalog();

  /** Built-in models are read when first asked for, which keeps the start quick. */
  private final Map<String, Description> loaded = new ConcurrentHashMap<>();

  private final List<String> names = new ArrayList<>(Sources.builtInModels());

  private Catalog() {}

  public static Catalog builtIn() {
    return BUILT_IN;
  }

  /**
   * The built-in models and every {@code .yaml} file directly in these folders that has a {@code
   * model}. A site's own description takes the place of a built-in one of the same name.
   *
   * @throws BadFileException with every mistake in any of them
   */
  public static Catalog with(List<Path> folders) throws BadFileException {
    if (folders.isEmpty()) {
      return BUILT_IN;
    }
    var catalog = new Catalog();
    var mistakes = new LinkedHashSet<Mistake>();
    var files = new TreeMap<String, Path>(String.CASE_INSENSITIVE_ORDER);
    var fragments = new ArrayList<Path>();
    var included = new HashSet<Path>();
    for (Path folder : folders) {
      for (Path file : Sources.filesIn(folder, mistakes)) {
        try {
          Sources sources = Sources.ofFile(file);
          included.addAll(sources.included());
          Description description = DescriptionReader.read(sources, catalog);
          if (description == null) {
            fragments.add(file);
          } else {
            Path earlier = files.putIfAbsent(description.model(), file);
            if (earlier != null) {
              mistakes.add(
                  new Mistake(
                      file.toString(),
                      0,
                      description.model()
                          + " is also described in "
                          + earlier
                          + ". Rename one of the models."));
            }
            catalog.add(description);
          }
        } catch (BadFileException e) {
          mistakes.addAll(e.mistakes());
        }
      }
    }
    // A file that could not be read may be the one that includes a fragment.
    if (mistakes.isEmpty()) {
      fragments.stream()
          .filter(file -> !included.contains(file))
          .forEach(
              file ->
                  mistakes.add(
                      new Mistake(
                          file.toString(),
                          1,
                          "this file has no `model`, and no description includes it. Add `model:"
                              + " NAME`, or move the file out of this folder.")));
    }
    if (!mistakes.isEmpty()) {
      throw new BadFileException(mistakes);
    }
    return catalog;
  }

  private void add(Description description) {
    names.removeIf(description.model()::equalsIgnoreCase);
    names.add(description.model());
    loaded.put(description.model(), description);
  }

  public List<String> names() {
    return List.copyOf(names);
  }

  /** Finds a model by its name in any letter case. */
  public Optional<Description> find(String model) {
    return Names.find(model, names).map(name -> loaded.computeIfAbsent(name, this::readBuiltIn));
  }

  public List<Description> all() {
    return names.stream().flatMap(name -> find(name).stream()).toList();
  }

  /** The models whose published name over this protocol is {@code name}. */
  public List<Description> named(Protocol protocol, String name) {
    return all().stream()
        .filter(
            model ->
                model.protocols().contains(protocol)
                    && model
                        .profile(protocol)
                        .identity()
                        .filter(identity -> identity.matches(name))
                        .isPresent())
        .toList();
  }

  private Description readBuiltIn(String model) {
    try {
      return requireNonNull(DescriptionReader.read(Sources.ofBuiltIn(model), this));
    } catch (BadFileException e) {
      throw new IllegalStateException("a built-in description is broken: " + e.getMessage(), e);
    }
  }
}
