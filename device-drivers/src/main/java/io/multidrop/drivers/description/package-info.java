/**
 * Device descriptions: YAML read into immutable points and procedures, and the number formats that
 * they name.
 */
@NullMarked
package io.multidrop.drivers.description;

import org.jspecify.annotations.NullMarked;
