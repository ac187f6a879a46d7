package io.multidrop.drivers.module;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs a test once over DCON and once over Modbus RTU. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@EnumSource(names = {"DCON", "MODBUS_RTU"})
@interface OverDconAndModbus {}
