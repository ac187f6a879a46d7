/** The parts put together: a site file becomes a running server. */
@NullMarked
package io.multidrop.server.app;

import org.jspecify.annotations.NullMarked;
