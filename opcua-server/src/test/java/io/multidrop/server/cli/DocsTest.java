package io.multidrop.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.multidrop.drivers.description.Catalog;
import io.multidrop.server.site.SiteFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the manual and the shipped files to the code. */
class DocsTest {
  private static final Path ROOT = Path.of("..");

  @TempDir Path folder;

  @Test
  void theModelsPageIsCurrent() throws IOException {
    Path page = ROOT.resolve("docs/models.md");
    String current = ModelsPage.of(Catalog.builtIn().all());
    if (Boolean.getBoolean("update-docs")) {
      Files.writeString(page, current);
    }

    assertThat(Files.readString(page))
        .as("docs/models.md; -Dupdate-docs rewrites it")
        .isEqualToNormalizingNewlines(current);
  }

  @Test
  void everySiteFileInTheManualPassesCheck() throws Exception {
    int checked = 0;
    for (Path page :
        Stream.concat(
                files("docs", ".md").stream(),
                Stream.of(ROOT.resolve("README.md")).filter(Files::exists))
            .toList()) {
      for (String block : blocks(page, "hocon")) {
        if (block.contains("buses")) {
          assertThat(
                  SiteFile.read(block, page.getFileName().toString(), ROOT.resolve("config"))
                      .lines())
              .as("%s", page)
              .isNotEmpty();
          checked++;
        }
      }
    }
    assertThat(checked).isGreaterThanOrEqualTo(3);
  }

  @Test
  void everySiteFileThatShipsPassesCheck() throws Exception {
    for (Path file : files("config", ".conf")) {
      assertThat(SiteFile.read(file).modules()).as("%s", file).isNotEmpty();
    }
    assertThat(SiteFile.read(ROOT.resolve("config/site.conf")).warnings()).isEmpty();
  }

  @Test
  void theGuidesDescriptionsHaveNoMistakes() throws Exception {
    List<String> blocks = blocks(ROOT.resolve("docs/descriptions.md"), "yaml");
    for (int i = 0; i < blocks.size(); i++) {
      Files.writeString(folder.resolve(i + ".yaml"), blocks.get(i));
    }

    assertThat(Catalog.with(List.of(folder)).names()).contains("Thermostat", "Dimmer");
  }

  private static List<Path> files(String folder, String ending) throws IOException {
    try (Stream<Path> all = Files.walk(ROOT.resolve(folder))) {
      return all.filter(file -> file.toString().endsWith(ending)).toList();
    }
  }

  private static List<String> blocks(Path page, String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\\R(.*?)```")
        .matcher(Files.readString(page))
        .results()
        .map(block -> block.group(1))
        .toList();
  }
}
