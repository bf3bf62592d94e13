//! The protocol's upgrades, in order.

use std::fmt;
use std::str::FromStr;

use revm::primitives::hardfork::SpecId;

macro_rules! hardforks {
    ($($variant:ident $name:literal $spec:ident,)*) => {
        /// An upgrade of the Ethereum protocol. A later one compares as greater.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Hardfork {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Hardfork {
            /// Every hardfork, oldest first.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub(crate) fn spec_id(self) -> SpecId {
                match self { $(Self::$variant => SpecId::$spec,)* }
            }
        }
    };
}

hardforks! {
    Frontier "frontier" FRONTIER,
    Homestead "homestead" HOMESTEAD,
    Dao "dao" HOMESTEAD,
    TangerineWhistle "tangerineWhistle" TANGERINE,
    SpuriousDragon "spuriousDragon" SPURIOUS_DRAGON,
    Byzantium "byzantium" BYZANTIUM,
    Constantinople "constantinople" PETERSBURG,
    Petersburg "petersburg" PETERSBURG,
    Istanbul "istanbul" ISTANBUL,
    MuirGlacier "muirGlacier" ISTANBUL,
    Berlin "berlin" BERLIN,
    London "london" LONDON,
    ArrowGlacier "arrowGlacier" LONDON,
    GrayGlacier "grayGlacier" LONDON,
    Merge "merge" MERGE,
    Shanghai "shanghai" SHANGHAI,
    Cancun "cancun" CANCUN,
    Prague "prague" PRAGUE,
    Osaka "osaka" OSAKA,
    Bpo1 "bpo1" OSAKA,
    Bpo2 "bpo2" OSAKA,
    Bpo3 "bpo3" OSAKA,
    Bpo4 "bpo4" OSAKA,
    Bpo5 "bpo5" OSAKA,
    Amsterdam "amsterdam" AMSTERDAM,
}

impl fmt::Display for Hardfork {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Hardfork {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let plain = text.replace(['-', '_', ' '], "").to_ascii_lowercase();
        let name = match plain.as_str() {
            "chainstart" => "frontier",
            "tangerine" | "eip150" => "tangerinewhistle",
            "eip158" => "spuriousdragon",
            "constantinoplefix" => "petersburg",
            "paris" => "merge",
            "shapella" => "shanghai",
            "dencun" => "cancun",
            "pectra" => "prague",
            "fusaka" | "latest" => "osaka",
            "glamsterdam" => "amsterdam",
            name => name,
        };
        Self::ALL.iter().copied().find(|fork| fork.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|fork| fork.name()).collect();
            format!("unknown hardfork {text:?}: choose from {}", names.join(", "))
        })
    }
}
