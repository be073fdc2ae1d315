/* Units as instruments and people write them. */
#pragma once

#include "core/base.h"

typedef enum {
    QL_QUANTITY_FREQUENCY = 1 << 0,
    QL_QUANTITY_TIME = 1 << 1,
    QL_QUANTITY_VOLTAGE = 1 << 2, /* also power in 50 ohm */
    QL_QUANTITY_CURRENT = 1 << 3,
    QL_QUANTITY_FIELD = 1 << 4,
    QL_QUANTITY_DENSITY = 1 << 5,
    QL_QUANTITY_IMPEDANCE = 1 << 6,
    QL_QUANTITY_ANGLE = 1 << 7,
    QL_QUANTITY_RATIO = 1 << 8,

    QL_QUANTITY_LEVELS = QL_QUANTITY_VOLTAGE | QL_QUANTITY_CURRENT | QL_QUANTITY_FIELD | QL_QUANTITY_DENSITY,
    QL_QUANTITY_VALUES = QL_QUANTITY_LEVELS | QL_QUANTITY_IMPEDANCE | QL_QUANTITY_ANGLE | QL_QUANTITY_RATIO,
    QL_QUANTITY_ANY = QL_QUANTITY_VALUES | QL_QUANTITY_FREQUENCY | QL_QUANTITY_TIME,
} QlQuantity;

typedef enum {
    QL_UNIT_LINEAR,   /* `factor` times the base unit: Hz, s, V, A, ohm, degree */
    QL_UNIT_DECIBELS, /* add `factor` to get dBµV, dBµA, dBΩ or dB */
    QL_UNIT_WATTS,
} QlUnitForm;

typedef struct {
    const char *name;
    const char *spellings; /* lower-case, separated by '|' */
    QlQuantity quantity;
    QlUnitForm form;
    double factor;
} QlUnit;

/* The whole text is a unit, perhaps in brackets; else NULL. */
const QlUnit *ql_unit_parse(const char *text, size_t length);

/* A unit of one of `quantities` that a title such as "Level [dB(µV)]" or "f/MHz" names; else NULL. */
const QlUnit *ql_unit_in_title(const char *title, QlQuantity quantities);

/* dBµV for a voltage, dBµA for a current. */
double ql_unit_to_db_micro(const QlUnit *unit, double value);
