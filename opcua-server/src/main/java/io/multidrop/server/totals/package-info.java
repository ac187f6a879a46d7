/** Extends a module's short counters to 64 bits, and keeps them across restarts. */
@NullMarked
package io.multidrop.server.totals;

import org.jspecify.annotations.NullMarked;
