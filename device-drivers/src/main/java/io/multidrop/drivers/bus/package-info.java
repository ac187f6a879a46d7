/** The schedule, and the one thread that owns a line. */
@NullMarked
package io.multidrop.drivers.bus;

import org.jspecify.annotations.NullMarked;
