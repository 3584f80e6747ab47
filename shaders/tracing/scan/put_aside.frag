// A scan's total, to be added to those that Python has yet to read.
#include "tracing/scan/source.glsl"

void main()
{
  out_0 = vec4(scanned_total());
}
