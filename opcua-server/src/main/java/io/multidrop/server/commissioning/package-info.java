/** The files of commissioning: the site file that a scan writes, and snapshots of settings. */
@NullMarked
package io.multidrop.server.commissioning;

import org.jspecify.annotations.NullMarked;
