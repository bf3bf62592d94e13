// Rust's standard library takes its random bytes from this library of Windows 10, which Wine 8 lacks.
#include <windows.h>

BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
  return length <= MAXDWORD && SystemFunction036(buffer, (ULONG)length);
}
