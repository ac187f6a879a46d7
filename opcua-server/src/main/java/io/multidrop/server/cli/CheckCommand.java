package io.multidrop.server.cli;

import io.multidrop.drivers.text.BadFileException;
import io.multidrop.server.site.Site;
import io.multidrop.server.site.SiteFile;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code multidrop check FILE}. */
@Command(
    name = "check",
    description =
        "Reports every mistake in a site file and its descriptions, else the modules and each"
            + " line's load. Opens no port.")
final class CheckCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "The site file.")
  Path file;

  @Override
  public Integer call() throws BadFileException {
    Site site = SiteFile.read(file);
    site.warnings().forEach(warning -> spec.commandLine().getErr().println(warning));
    site.modules().forEach(module -> spec.commandLine().getOut().println(module.name()));
    return Main.DONE;
  }
}
