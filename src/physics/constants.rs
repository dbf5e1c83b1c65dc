//! CODATA 2018 and IAU 2015 constants, in cgs units.

pub(crate) const LIGHT_SPEED: f64 = 2.997_924_58e10;
pub(crate) const PLANCK: f64 = 6.626_070_15e-27;
pub(crate) const BOLTZMANN: f64 = 1.380_649e-16;
pub(crate) const STEFAN_BOLTZMANN: f64 = 5.670_374_419e-5;
pub(crate) const GRAVITATION: f64 = 6.674_30e-8;
pub(crate) const ELECTRON_CHARGE: f64 = 4.803_204_712_570_263e-10;
pub(crate) const ELECTRON_MASS: f64 = 9.109_383_701_5e-28;
pub(crate) const THOMSON_CROSS_SECTION: f64 = 6.652_458_732_1e-25;
pub(crate) const ELECTRON_VOLT: f64 = 1.602_176_634e-12;
pub(crate) const PARSEC: f64 = 3.085_677_581_491_367e18;
/// G times the mass of the Sun.
pub(crate) const SOLAR_GM: f64 = 1.327_124_4e26;
/// Today's temperature of the microwave background, as in Planck13.
pub(crate) const CMB_TEMPERATURE: f64 = 2.7255;

pub(crate) const ELECTRON_ENERGY: f64 = ELECTRON_MASS * LIGHT_SPEED * LIGHT_SPEED;
pub(crate) const PROTON_ENERGY: f64 = 1.672_621_923_69e-24 * LIGHT_SPEED * LIGHT_SPEED;
pub(crate) const PROTON_MASS_RATIO: f64 = PROTON_ENERGY / ELECTRON_ENERGY;
/// The fine-structure constant times the square of the classical electron radius.
pub(crate) const FINE_STRUCTURE_AREA: f64 =
    7.297_352_569_3e-3 * 3.0 * THOMSON_CROSS_SECTION / (8.0 * std::f64::consts::PI);
pub(crate) const HZ_PER_EV: f64 = ELECTRON_VOLT / PLANCK;
/// The photon energy ε of one hertz.
pub(crate) const ENERGY_PER_HZ: f64 = PLANCK / ELECTRON_ENERGY;
/// The photon energy ε of one kelvin.
pub(crate) const ENERGY_PER_KELVIN: f64 = BOLTZMANN / ELECTRON_ENERGY;
