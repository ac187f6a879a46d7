/**
 * The running lines and modules, with their values as the site file wants them shown. No OPC UA.
 */
@NullMarked
package io.multidrop.server.plant;

import org.jspecify.annotations.NullMarked;
