/** Bytes: a serial port or a TCP socket, and the clock that times them. */
@NullMarked
package io.multidrop.drivers.line;

import org.jspecify.annotations.NullMarked;
