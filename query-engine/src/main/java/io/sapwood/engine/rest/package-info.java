/** RESTXQ: which function of a collection's modules answers an HTTP request, and with which arguments. It knows no server. */
@NullMarked
package io.sapwood.engine.rest;

import org.jspecify.annotations.NullMarked;
