/** A live module: its identity, points, procedures and watchdog. */
@NullMarked
package io.multidrop.drivers.module;

import org.jspecify.annotations.NullMarked;
