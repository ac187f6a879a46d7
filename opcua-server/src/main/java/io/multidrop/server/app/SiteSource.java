package io.multidrop.server.app;

import io.multidrop.drivers.text.BadFileException;
import io.multidrop.server.site.Site;
import java.io.IOException;

/** Where a reload gets the site from. */
public interface SiteSource {
  Site read() throws BadFileException, IOException;
}
