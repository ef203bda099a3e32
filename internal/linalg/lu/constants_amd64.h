// CONSTANTS sets X13 to tiny, X14 to all bits but the sign, and Y15 to zero. It overwrites AX.
#define CONSTANTS \
	MOVQ $0x3d06849b86a12b9b, AX; \
	VMOVQ AX, X13; \
	VMOVDDUP X13, X13; \
	VPCMPEQQ X14, X14, X14; \
	VPSRLQ $1, X14, X14; \
	VPXOR Y15, Y15, Y15
