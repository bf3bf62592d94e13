//! Where the standard precompiles of other chains differ from Ethereum's at the same hardfork.

use std::sync::OnceLock;

use alloy_op_hardforks::OpHardfork;
use alloy_primitives::Address;
use revm::precompile::{PrecompileSpecId, Precompiles, modexp, secp256r1};

use super::{PolygonHardfork, Protocol};
use crate::Hardfork;

const POINT_EVALUATION: Address = Address::with_last_byte(0x0a);

impl Protocol {
    pub(crate) fn precompiles(self, hardfork: Hardfork) -> &'static Precompiles {
        static VARIANTS: [[OnceLock<Precompiles>; 8]; 3] = [const { [const { OnceLock::new() }; 8] }; 3];

        let standard = Precompiles::new(PrecompileSpecId::from_spec_id(hardfork.spec_id()));
        // These chains had P256VERIFY before Ethereum, at half the price (RIP-7212).
        let (has_p256, has_point_evaluation) = match self {
            _ if self == Self::Ethereum || hardfork < Hardfork::Cancun => return standard,
            Self::Optimism(upgrade) => (upgrade >= OpHardfork::Fjord, true),
            Self::Arbitrum { arbos_version } => (arbos_version >= 30, arbos_version >= 30),
            Self::Polygon(upgrade) => (true, (PolygonHardfork::Madhugiri..PolygonHardfork::Lisovo).contains(&upgrade)),
            _ => (true, true),
        };
        // Polygon took Osaka's price and bounds for MODEXP (EIP-7883, EIP-7823) before the rest of Osaka.
        let has_osakas_modexp = matches!(self, Self::Polygon(upgrade) if upgrade >= PolygonHardfork::Madhugiri);
        let era = usize::from(hardfork >= Hardfork::Prague) + usize::from(hardfork >= Hardfork::Osaka);
        VARIANTS[era]
            [4 * usize::from(has_osakas_modexp) + 2 * usize::from(has_p256) + usize::from(has_point_evaluation)]
        .get_or_init(|| {
            let kept = standard.inner().values().filter(|it| has_point_evaluation || *it.address() != POINT_EVALUATION);
            let mut own = Precompiles::default();
            own.extend(kept.cloned());
            own.extend((has_p256 && hardfork < Hardfork::Osaka).then_some(secp256r1::P256VERIFY));
            own.extend(has_osakas_modexp.then_some(modexp::OSAKA));
            own
        })
    }

    /// Returns the longest input that a precompile takes. The OP Stack bounds these so that a fault proof can run them.
    pub(crate) fn max_precompile_input(self, address: Address) -> Option<usize> {
        let Self::Optimism(upgrade) = self else { return None };
        let (first, before_jovian, from_jovian) = match address[19] {
            _ if address[..19] != [0; 19] => return None,
            0x08 if upgrade >= OpHardfork::Karst => return Some(57_600),
            0x08 => (OpHardfork::Granite, 112_687, 81_984),
            0x0c => (OpHardfork::Isthmus, 513_760, 288_960),
            0x0e => (OpHardfork::Isthmus, 488_448, 278_784),
            0x0f => (OpHardfork::Isthmus, 235_008, 156_672),
            _ => return None,
        };
        (upgrade >= first).then_some(if upgrade >= OpHardfork::Jovian { from_jovian } else { before_jovian })
    }
}
