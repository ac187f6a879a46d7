package io.multidrop.server.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import io.multidrop.drivers.description.Catalog;
import io.multidrop.drivers.description.Description;
import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.description.Profile;
import io.multidrop.drivers.protocol.Protocol;
import io.multidrop.drivers.text.BadFileException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Any file is either refused with its mistakes, or is a model whose every point can be asked for.
 */
public final class DescriptionFuzzer {
  private DescriptionFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    Path folder = Files.createTempDirectory("fuzz");
    Path file = Files.write(folder.resolve("model.yaml"), input);
    try {
      Catalog catalog = Catalog.with(List.of(folder));
      Description model =
          catalog.find(catalog.names().get(catalog.names().size() - 1)).orElseThrow();
      for (Protocol protocol : model.protocols()) {
        Profile profile = model.profile(protocol);
        for (Point point : profile.allPoints()) {
          FramesFuzzer.queryOf(profile, point, true);
          FramesFuzzer.queryOf(profile, point, false);
        }
      }
    } catch (BadFileException refused) {
      assertThat(refused.mistakes()).isNotEmpty();
    } finally {
      Files.delete(file);
      Files.delete(folder);
    }
  }
}
