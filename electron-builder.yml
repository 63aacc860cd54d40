appId: app.knotwork.desktop
copyright: Copyright © The Knotwork authors
icon: renderer/logo.svg
artifactName: ${name}-${version}-${os}-${arch}.${ext}
publish: null

# Everything is bundled, so there are no modules to pack or rebuild.
files:
  - out/main
  - out/preload
  - out/renderer
  - LICENSE
npmRebuild: false

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  onlyLoadAppFromAsar: true
  enableEmbeddedAsarIntegrityValidation: true
  resetAdHocDarwinSignature: true

# On Windows an association makes Knotwork the default for every user, and on Linux it defines the type, so only its
# own is listed here. A .swp file may as well be a SolidWorks macro, or Vim's.
fileAssociations:
  - ext: knot
    name: Knotwork document
    description: Knotwork document
    mimeType: application/x-knotwork
    rank: Owner

# A deb must name a home page and a maintainer's address. The project has neither, so these are reserved names.
extraMetadata:
  homepage: https://knotwork.invalid

linux:
  target: [AppImage, deb]
  category: Graphics;3DGraphics;Engineering
  maintainer: The Knotwork authors <authors@knotwork.invalid>
  # The deb links this name into /usr/bin, where `knotwork` is the command line.
  executableName: knotwork-desktop
  syncDesktopName: true
  mimeTypes: [model/stl]
toolsets:
  # The default runtime needs libfuse2, which Ubuntu no longer installs, and its launcher passes --no-sandbox.
  appimage: 1.0.3

win:
  target: nsis
nsis:
  oneClick: false
  # File associations need this.
  perMachine: true
  allowToChangeInstallationDirectory: true

mac:
  target: dmg
  category: public.app-category.graphics-design
  # Signed ad hoc, without which Apple silicon would not start it.
  identity: '-'
  hardenedRuntime: false
  # Only macOS can be told to offer Knotwork without preferring it.
  fileAssociations:
    - ext: stl
      name: STL mesh
      role: Viewer
      rank: Alternate
    - ext: swp
      name: Swept surface
      role: Viewer
      rank: Alternate
